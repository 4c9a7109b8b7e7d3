// The options of the engines with workers, as users see them. Their checks and defaults are in the table of options.
import { UsageError } from '../core/errors.js';
import type { Hierarchy } from '../core/structure/hierarchy.js';
import type { NatsOptions } from '../nats/options.js';
import { PROTOCOLS, type Sync } from '../simulation/options/protocols.js';
import { settingsOf, withDefaults, type Settings } from '../simulation/options/settings.js';
import type { ControlOptions, EngineOptions, PortableOptions } from '../simulation/options/types.js';
import { usesActivity, type PlacementOptions, type PortablePlacement } from './placement/options.js';
import { captureOf } from './sync/time-warp/free-variables.js';
import type { MeasuredCosts } from './virtual/measured-costs.js';

/** For one worker. It keeps counts of bytes small integers. */
const MOST_HISTORY_BYTES = 1e9;

/** The options that only optimistic workers use. */
export interface OptimisticOptions {
  /** Reuses undone transitions. It pays if they are heavy, and often rolled back for nothing. The default is false. */
  readonly memoize?: boolean;
  /** The memory for undoing steps, in megabytes, shared equally by the workers. The default is 256. */
  readonly historyLimit?: number;
}

/** What both engines with workers take, with code in place of its files. */
export interface WorkerOptions
  extends Omit<EngineOptions, 'scheduler' | 'checkRollback'>, OptimisticOptions, PlacementOptions {
  /** The scheduler of all workers, or a list with one for each. */
  readonly scheduler?: EngineOptions['scheduler'] | readonly EngineOptions['scheduler'][];
}

/** The options of a `VirtualCluster`. All may be left out. */
export interface ClusterOptions extends WorkerOptions, ControlOptions {
  /** The number of parts that the models are split into. The default is 2. */
  readonly workers?: number;
  /** The seed of the workers' speeds, their stalls and the delays between them. The default is 1. */
  readonly clusterSeed?: number;
  /** The size of the ring buffer from each worker to each other: a power of two, from 8. */
  readonly ringBytes?: number;
  /** @internal Replaces the seeded costs with measured ones, and chooses the protocol. */
  readonly measuredCosts?: MeasuredCosts;
}

/** The options of a `ParallelSimulation`. All may be left out. Code is given as the file that exports it by default. */
export interface ParallelOptions
  extends Omit<PortableOptions, 'scheduler' | 'checkRollback'>, OptimisticOptions, PortablePlacement, ControlOptions {
  /** The number of parts that the models are split into. The default is one per core. */
  readonly workers?: number;
  /** Workers share threads if there are fewer. The default is one per worker, but no more than there are cores. */
  readonly threads?: number;
  /** A NATS server, whose worker processes then run the model. By default each of their free cores gets a worker. */
  readonly cluster?: string | NatsOptions;
  /** The synchronization protocol. Without it, a short trial run picks one. */
  readonly sync?: Sync;
  /** The scheduler of all workers, or a list with one for each. */
  readonly scheduler?: PortableOptions['scheduler'] | readonly PortableOptions['scheduler'][];
  /** The parameters that the model file is given. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Aborting it closes the simulation, at any stage. */
  readonly signal?: AbortSignal;
}

/** The checks that concern several options. The table has those of single ones. */
export function checkWorkerOptions({ scheduler, ...others }: { scheduler?: unknown }, workers: number): void {
  if ((others as EngineOptions).checkRollback === true) {
    throw new UsageError('checkRollback needs no workers: give it to a Simulation, on one core');
  }
  if (Array.isArray(scheduler) && scheduler.length !== workers) {
    throw new UsageError(`scheduler must be one for all workers, or a list of ${workers}, not of ${scheduler.length}`);
  }
}

/** A relocator that looks at activity needs that measured, even if the option `activity` does not ask for it. */
export function activityOf(
  options: Pick<ParallelOptions, 'activity'> & { relocator?: unknown },
): WorkerOptions['activity'] {
  return options.activity ?? (usesActivity(options.relocator) ? 'time' : undefined);
}

export function settingsByWorker(options: WorkerOptions, workers: number, sync: Sync | undefined): Settings[] {
  const { scheduler, memoize, historyLimit } = withDefaults(options);
  const limitBytes = Math.ceil(Math.min((1e6 * historyLimit) / workers, MOST_HISTORY_BYTES));
  return Array.from({ length: workers }, (_, worker) => {
    const own = (Array.isArray(scheduler) ? scheduler[worker] : scheduler) as EngineOptions['scheduler'];
    const settings = settingsOf({ ...options, scheduler: own, activity: activityOf(options) });
    if (sync === undefined || !PROTOCOLS[sync].rollsBack) return settings;
    return { ...settings, history: { stateSaving: settings.stateSaving, memoize, limitBytes, captureOf } };
  });
}

export function refuseDynamicStructure({ isDynamic }: Hierarchy): void {
  if (isDynamic) {
    throw new UsageError('This model can change its structure, which needs one core. Run it without workers');
  }
}
