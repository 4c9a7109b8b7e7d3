// Finds the output that passes the limit on messages in a parallel run. Each worker sees only a part of a step, so if
// the step may be over the limit, all count its messages again, model by model, and the counts are added in order.
import { setOwn } from '../../copying/graph/decompose.js';
import { attempt } from '../../errors.js';
import { offsetOf, sizeOf } from '../../modelling/port-list.js';
import { ModelFault } from '../faults.js';
import type { Kernel } from '../kernel.js';
import type { Network } from '../layout/network.js';
import { messageLimitOf, TooManyMessages } from '../routing/message-limit.js';
import { dueModels } from '../step/zero-time-guard.js';

export type OutputCount = readonly [model: number, messages: number];

/** Counts what each of a kernel's due models would send. It sends nothing, and leaves the states as they are. */
export function countOutputs(kernel: Kernel): OutputCount[] {
  const { network, state, undoLog } = kernel;
  const counts: OutputCount[] = [];
  let left = messageLimitOf(network);
  for (const model of dueModels(state)) {
    // A cell's output would change what its neighbours see, and it sends no more messages than it has readers.
    if (left < 0 || network.modelTable.definitionOf(model).lattice !== undefined) continue;
    // An output may change its state, as by drawing numbers. Without an undo log, the run has failed already.
    const restore = undoLog?.saverOf(model).save(model);
    const count = countOutput(kernel, model, left);
    restore?.();
    if (count > 0) counts.push([model, count]);
    left -= count;
  }
  return counts;
}

/** Runs a model's output on ports that only count. It stops once the count is beyond `most`. */
function countOutput(kernel: Kernel, model: number, most: number): number {
  const { modelTable, routes } = kernel.network;
  const { outputs, functions } = modelTable.definitionOf(model);
  const params = modelTable.paramsOf(model);
  const out = {};
  let count = 0;
  for (const entry of outputs.entries) {
    const first = modelTable.firstOutput[model] + offsetOf(entry, params);
    const senders = Array.from({ length: sizeOf(entry, params) }, (_, index) => (): void => {
      count += routes.firstRoute[first + index + 1] - routes.firstRoute[first + index];
      if (count > most) throw new TooManyMessages(most);
    });
    setOwn(out, entry.name, entry.isArray ? senders : senders[0]);
  }
  const output = functions.output as ((s: object, out: object) => void) | undefined;
  // Any other failure is met again when the step is run.
  attempt(() => kernel.codeOf(model).visit(kernel.state, model, (s) => output?.(s, out)));
  return count;
}

/**
 * The failure that one core would meet, given the counts of all kernels; undefined if they are within the limit. If the
 * step `isOver` all the same, its outputs did not repeat, and the last of them is blamed.
 */
export function findOverflow(
  network: Network,
  counts: readonly OutputCount[],
  isOver: boolean,
): ModelFault | undefined {
  const limit = messageLimitOf(network);
  const inOrder = counts.toSorted(([one], [other]) => one - other);
  let total = 0;
  const culprit = inOrder.find(([, count]) => (total += count) > limit);
  if (culprit === undefined && !isOver) return undefined;
  const model = (culprit ?? inOrder.at(-1))?.[0] ?? 0;
  return new ModelFault(model, 'output', new TooManyMessages(limit));
}
