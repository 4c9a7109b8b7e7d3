// The limit on the messages of one step. On one core, the output that passes it fails. Workers each see only a part of
// a step, so if it may be over the limit they count its messages again, model by model, and the run finds that output.
import { ModelFault } from '../faults.js';
import type { Network } from '../layout/network.js';

const MESSAGES_PER_ROUTE = 4;
const SPARE_MESSAGES = 1 << 24;

export class TooManyMessages extends RangeError {
  constructor(limit: number) {
    super(
      `there are too many messages in one step. The limit is ${limit} for all models together, and a zero-time loop may be multiplying them`,
    );
  }
}

export function isTooManyMessages(thrown: unknown): boolean {
  return thrown instanceof ModelFault && thrown.cause instanceof TooManyMessages;
}

export function messageLimitOf(network: Network): number {
  return MESSAGES_PER_ROUTE * linkCountOf(network) + SPARE_MESSAGES;
}

/** The routes, and the pairs of a cell and its reader. */
export function linkCountOf({ modelTable, routeCount }: Network): number {
  return modelTable.kinds.reduce(
    (sum, { definition, ranges }) => sum + ranges.length * (definition.lattice?.links ?? 0),
    routeCount,
  );
}
