// The limit on the messages of one step, which stops a zero-time loop that multiplies them. On one core, the output
// that passes the limit fails. `checks/message-overflow.ts` finds the same output in a parallel run.
import { ModelFault } from '../faults.js';
import type { Network } from '../layout/network.js';

const MESSAGES_PER_ROUTE = 4;
const SPARE_MESSAGES = 1 << 24;

/** The router throws this in the output that passes the limit. */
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

/** The number of routes, plus the number of pairs of a cell and its reader. */
export function linkCountOf({ modelTable, routeCount }: Network): number {
  return modelTable.kinds.reduce(
    (sum, { definition, ranges }) => sum + ranges.length * (definition.lattice?.links ?? 0),
    routeCount,
  );
}
