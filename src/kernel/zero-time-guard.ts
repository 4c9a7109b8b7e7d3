import { ModelError } from '../model/errors.js';
import type { Layout } from './layout.js';
import { PARKED, type StepState } from './step-state.js';

/** The models that were due in up to this many steps before the limit are the ones named. */
const WATCHED_STEPS = 64;
const MOST_NAMED = 8;

/** Thrown by the guard. The suspects of all workers are gathered before it becomes an error for the user. */
export class ZeroTimeLoop extends Error {}

/** Limits the steps of one instant, and notes who keeps them going when the limit comes near. */
export class ZeroTimeGuard {
  readonly limit: number;
  /** Up to this step, nothing needs to be watched. */
  readonly watchFrom: number;
  readonly suspects = new Set<number>();

  constructor(
    private readonly network: Layout,
    limit: number | undefined,
    isClassic: boolean,
  ) {
    // A message may pass through every model in zero time without any loop, so the default grows with the model.
    // In Classic DEVS, each of them takes a step of its own each time.
    this.limit = limit ?? 100_000 + (isClassic ? 100 : 2) * network.modelCount;
    this.watchFrom = Math.max(Math.ceil(this.limit / 2), this.limit - WATCHED_STEPS);
  }

  /** Called as a step after `watchFrom` begins. */
  watch(state: StepState): void {
    if (state.step === this.watchFrom + 1) this.suspects.clear();
    this.noteDue(state);
    if (state.step > this.limit) throw new ZeroTimeLoop();
  }

  noteDue({ clock, timeNext }: StepState): void {
    for (const time of [clock[0], PARKED]) {
      for (let model = timeNext.indexOf(time); model >= 0; model = timeNext.indexOf(time, model + 1)) {
        this.suspects.add(model);
      }
    }
  }

  error(time: number, suspects: Iterable<number> = this.suspects): ModelError {
    const { network } = this;
    const models = Int32Array.from(new Set(suspects)).sort(
      (one, other) => network.orderOf(one) - network.orderOf(other),
    );
    const paths = Array.from(models.subarray(0, MOST_NAMED), (model) => network.pathOf(model));
    const others = models.length > MOST_NAMED ? ` and ${models.length - MOST_NAMED} more` : '';
    return new ModelError(
      `Zero-time loop at time ${time}: after ${this.limit} steps the clock has not moved. Still active: ` +
        `${paths.map((path) => JSON.stringify(path)).join(', ')}${others}. ` +
        'If the chain does end, raise zeroTimeLimit (--zero-time-limit).',
      { time, path: paths[0] },
    );
  }
}
