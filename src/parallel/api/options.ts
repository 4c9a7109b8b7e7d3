import { UsageError } from '../../core/errors.js';
import type { HistoryOptions } from '../../core/kernel/undo/options.js';
import type { Hierarchy } from '../../core/structure/hierarchy.js';
import { demand, type Settings, type SimulationOptions } from '../../simulation/options/types.js';
import { captureOf } from '../sync/time-warp/free-variables.js';

const DEFAULT_HISTORY_MEGABYTES = 256;
/** For one worker. Counts of bytes stay small integers. */
const MOST_HISTORY_BYTES = 1e9;

/** What only optimistic workers use. */
export interface OptimisticOptions {
  /** Reuses undone transitions. It pays if they are heavy, and often rolled back for nothing. The default is false. */
  readonly memoize?: boolean;
  /** The memory for history, in megabytes, shared equally by the workers. The default is 256. */
  readonly historyLimit?: number;
}

export const OPTIMISTIC_NAMES = ['memoize', 'historyLimit'];

export function checkOptimisticOptions({ memoize = false, historyLimit = 1 }: OptimisticOptions): void {
  demand(typeof memoize === 'boolean', 'memoize', 'true or false', memoize);
  demand(
    typeof historyLimit === 'number' && historyLimit > 0,
    'historyLimit',
    'a number of megabytes > 0',
    historyLimit,
  );
}

export function historyOf({ stateSaving }: Settings, options: OptimisticOptions, workers: number): HistoryOptions {
  const { memoize = false, historyLimit = DEFAULT_HISTORY_MEGABYTES } = options;
  const limitBytes = Math.ceil(Math.min((1e6 * historyLimit) / workers, MOST_HISTORY_BYTES));
  return { stateSaving, memoize, limitBytes, captureOf: captureOf };
}

export function checkCount(name: string, value: number, most: number, mostInWords = String(most)): void {
  demand(
    Number.isInteger(value) && value >= 1 && value <= most,
    name,
    `a whole number from 1 to ${mostInWords}`,
    value,
  );
}

/** One scheduler for each worker, from a choice for all or a list. */
export function schedulersOf<Choice>(given: Choice | readonly Choice[], workers: number): readonly Choice[] {
  if (!Array.isArray(given)) return Array.from({ length: workers }, () => given as Choice);
  if (given.length === workers) return given as readonly Choice[];
  throw new UsageError(`scheduler must be one for all workers, or a list of ${workers}, not of ${given.length}`);
}

export function refuseRollbackCheck(options: object): void {
  if ((options as SimulationOptions).checkRollback !== true) return;
  throw new UsageError('checkRollback needs no workers: give it to a Simulation, on one core');
}

export function refuseDynamicStructure({ isDynamic }: Hierarchy): void {
  if (isDynamic) {
    throw new UsageError('This model can change its structure, which needs one core. Run it without workers');
  }
}
