import { availableParallelism } from 'node:os';
import { UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { findUnknownOption, isRecord } from '../../core/names.js';
import { locateFile } from '../../formats/loader/import-file.js';
import { locatePlugIns, type PortableOptions } from '../../formats/loader/plug-ins.js';
import type { NatsOptions } from '../../nats/options.js';
import { demand, OPTION_NAMES, type ControlOptions } from '../../simulation/options/types.js';
import { PLACEMENT_NAMES, watchesActivity } from '../placement/options.js';
import { locatePlacement, type PortablePlacement } from '../placement/portable.js';
import { createSharedMemory, type SharedMemory } from '../transport/shared-memory.js';
import {
  checkCount,
  checkOptimisticOptions,
  OPTIMISTIC_NAMES,
  refuseRollbackCheck,
  schedulersOf,
  type OptimisticOptions,
} from './options.js';
import type { Sync } from './report.js';

const MOST_WORKERS = 64;
/** Every pair has a ring, and every worker tells all others of each round of GVT. */
export const MOST_ON_A_CLUSTER = 128;

type SchedulerChoice = PortableOptions['scheduler'];

export interface ParallelOptions extends PlanOptions, ControlOptions {}

export interface PlanOptions
  extends Omit<PortableOptions, 'scheduler' | 'checkRollback'>, OptimisticOptions, PortablePlacement {
  /** The number of parts that the models are split into. The default is one per core. */
  readonly workers?: number;
  /** Workers share threads if there are fewer. The default is one per worker, but no more than there are cores. */
  readonly threads?: number;
  /** A NATS server, whose worker processes then run it. By default there is a worker for each of their free cores. */
  readonly cluster?: string | NatsOptions;
  /** Without it, a short trial run picks the protocol. */
  readonly sync?: Sync;
  /** For all workers, or a list with one for each. */
  readonly scheduler?: SchedulerChoice | readonly SchedulerChoice[];
  /** For the model file. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Aborting it closes the simulation, at any stage. */
  readonly signal?: AbortSignal;
}

/** A parallel run, in a form that can cross threads. */
export interface Plan extends OptimisticOptions {
  readonly path: string;
  readonly params: Params;
  /** By worker. They differ only in the scheduler. */
  readonly options: readonly PortableOptions[];
  readonly workers: number;
  readonly threads: number;
  readonly placement: PortablePlacement;
  readonly memory: SharedMemory;
  /** On a machine of a cluster: by worker, its machine; and where the files are that parameters name. */
  readonly machineOf?: readonly number[];
  readonly movedParams?: Params;
}

export const PLAN_NAMES = [
  ...OPTION_NAMES,
  'workers',
  'threads',
  'cluster',
  'sync',
  'params',
  'signal',
  ...OPTIMISTIC_NAMES,
  ...PLACEMENT_NAMES,
];

export function planRun(file: string | URL, options: PlanOptions): Plan {
  const mistake = findUnknownOption(options, PLAN_NAMES);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const cores = Math.min(availableParallelism(), MOST_WORKERS);
  const { cluster, ...local } = options;
  const { workers = cores, threads = Math.min(workers, cores), sync, params = {}, signal, ...others } = local;
  const { memoize, historyLimit, scheduler, allocator, relocator, activityView, ...rest } = others;
  const placement = locatePlacement({ allocator, relocator, activityView });
  if (watchesActivity(placement.relocator)) rest.activity ??= 'time';
  if (cluster !== undefined && options.threads !== undefined) {
    throw new UsageError('threads is for one machine. On a cluster, each worker process has its own --cores');
  }
  if (cluster !== undefined && sync === 'lockstep') {
    throw new UsageError('Lockstep needs shared memory, so the workers of a cluster are optimistic');
  }
  checkCount('workers', workers, cluster === undefined ? MOST_WORKERS : MOST_ON_A_CLUSTER);
  checkCount('threads', threads, workers, `the number of workers, ${workers}`);
  demand([undefined, 'lockstep', 'optimistic'].includes(sync), 'sync', '"optimistic" or "lockstep"', sync);
  demand(isRecord(params), 'params', 'an object', params);
  demand(signal === undefined || signal instanceof AbortSignal, 'signal', 'an AbortSignal', signal);
  checkOptimisticOptions(options);
  refuseRollbackCheck(rest);
  return {
    path: locateFile(file, 'model'),
    params,
    options: schedulersOf(scheduler, workers).map((each) => locatePlugIns({ ...rest, scheduler: each })),
    workers,
    threads,
    placement,
    memoize,
    historyLimit,
    memory: createSharedMemory(workers, threads, cluster === undefined ? undefined : Array(workers).fill(true)),
  };
}
