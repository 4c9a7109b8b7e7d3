// The error for a zero-time loop. It must be the same on any number of workers, so each kernel only gives evidence.
import { attempt, ModelError } from '../../errors.js';
import type { Kernel } from '../kernel.js';
import { byCreation, type Network } from '../layout/network.js';
import { dueModels } from '../step/zero-time-guard.js';

const MOST_NAMED = 8;
const MAY_BE_ROUNDING = ' The resolution may also be the cause: test a deadline with s.isDue(deadline).';

/** What one kernel knows of a zero-time loop. */
export interface LoopEvidence {
  readonly suspects: readonly number[];
  /** Its earliest due model that asks for a later time, which is lost in rounding. */
  readonly rounded: { readonly model: number; readonly advance: number } | undefined;
}

/** Makes the error from the evidence of all kernels. `steps` is given if the loop was stopped early, for its work. */
export function loopError(
  { network, guard, grid }: Kernel<Network>,
  time: number,
  evidence: readonly LoopEvidence[],
  steps: number | undefined,
): ModelError {
  const compare = byCreation(network);
  const models = Int32Array.from(new Set(evidence.flatMap(({ suspects }) => suspects))).sort(compare);
  const paths = Array.from(models.subarray(0, MOST_NAMED), (model) => network.pathOf(model));
  const others = models.length > MOST_NAMED ? ` and ${models.length - MOST_NAMED} more` : '';
  const rounded = evidence
    .flatMap((each) => each.rounded ?? [])
    .sort((one, other) => compare(one.model, other.model))
    .at(0);
  const advice =
    rounded === undefined
      ? `If the chain does end, ${steps === undefined ? 'raise' : 'set'} zeroTimeLimit (--zero-time-limit).${grid === undefined ? '' : MAY_BE_ROUNDING}`
      : explainRounding(network.pathOf(rounded.model), rounded.advance, grid?.resolution);
  const effort = steps === undefined ? `${guard.limit} steps` : `${steps} crowded steps that do not die down,`;
  return new ModelError(
    `Zero-time loop at time ${time}: after ${effort} the clock has not moved. Still active: ` +
      `${paths.map((path) => JSON.stringify(path)).join(', ')}${others}. ${advice}`,
    { time, path: paths[0] },
  );
}

/** Collects the evidence of a kernel that has stopped just before the first step that is not allowed. */
export function evidenceOf(kernel: Kernel<Network>): LoopEvidence {
  const { network, guard, state } = kernel;
  // Not every worker has looked at the step that broke the limit.
  const due = dueModels(state).sort(byCreation(network));
  const suspects = [...guard.suspects, ...due];
  for (const model of due) {
    const advance = wantedAdvance(kernel, model);
    if (advance > 0) return { suspects, rounded: { model, advance } };
  }
  return { suspects, rounded: undefined };
}

/** The time that a model asks for beyond the clock, if its event falls on the clock all the same; otherwise 0. */
function wantedAdvance(kernel: Kernel<Network>, model: number): number {
  const { network, state, grid } = kernel;
  const { functions } = network.modelTable.definitionOf(model);
  const now = state.clock[0];
  const ask = (functions.nextEventTime ?? functions.timeAdvance) as (s: object) => number;
  let answer = NaN;
  // If the function fails, the loop is still the error to report.
  attempt(() => kernel.codeOf(model).visit(state, model, (s) => void (answer = ask(s))));
  const [time, advance] = functions.nextEventTime === undefined ? [now + answer, answer] : [answer, answer - now];
  return (grid?.nearest(time) ?? time) === now ? advance : 0;
}

function explainRounding(path: string, advance: number, resolution: number | undefined): string {
  const wish = `${JSON.stringify(path)} asks for an event ${+advance.toPrecision(3)} after the clock`;
  return resolution === undefined
    ? `${wish}, which is too little to change a number as large as the clock.`
    : `${wish}, which the resolution of ${resolution} rounds to the clock itself. If it waits for a deadline, test ` +
        'that with s.isDue(deadline), and not against s.time. Otherwise choose a finer resolution.';
}
