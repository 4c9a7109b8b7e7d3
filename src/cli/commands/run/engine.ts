import { UsageError } from '../../../core/errors.js';
import type { PortableOptions } from '../../../formats/loader/plug-ins.js';
import type { ClusterOptions, ParallelOptions } from '../../../parallel.js';

type WorkerOptions = Pick<
  ParallelOptions,
  'workers' | 'threads' | 'cluster' | 'sync' | 'memoize' | 'historyLimit' | 'allocator' | 'relocator' | 'activityView'
>;

export interface EngineFlags extends Omit<PortableOptions, 'scheduler'>, WorkerOptions {
  readonly scheduler?: readonly string[];
  readonly virtual?: number;
}

/** What runs the model, and with which options. */
export interface Engine {
  readonly name: 'one core' | 'threads' | 'virtual';
  readonly options: Omit<PortableOptions, 'scheduler'>;
  /** One for all, or one for each worker. */
  readonly schedulers: readonly (string | undefined)[];
  readonly workerOptions: WorkerOptions & Pick<ClusterOptions, 'clusterSeed'>;
  readonly warnings: readonly string[];
}

export function chooseEngine(flags: EngineFlags): Engine {
  const {
    workers,
    threads,
    cluster,
    sync,
    memoize,
    historyLimit,
    virtual,
    scheduler,
    allocator,
    relocator,
    activityView,
    ...options
  } = flags;
  const schedulers = scheduler ?? [undefined];
  const hasWorkers = [sync, threads, virtual, cluster].some((flag) => flag !== undefined) || (workers ?? 1) !== 1;
  if (options.checkRollback === true) {
    const warnings = hasWorkers ? ['--check-rollback runs on one core, so the flags for workers are ignored.'] : [];
    return { name: 'one core', options, schedulers: schedulers.slice(0, 1), workerOptions: {}, warnings };
  }
  const optimisticFlags = {
    '--state-saving': options.stateSaving,
    '--memoize': memoize,
    '--history-limit': historyLimit,
  };
  const warnings = Object.entries(hasWorkers && sync !== 'lockstep' ? {} : optimisticFlags)
    .filter(([, value]) => value !== undefined)
    .map(([flag]) => `${flag} has no effect without optimistic workers.`);
  const placementFlags = { '--allocator': allocator, '--relocator': relocator };
  for (const [flag, value] of Object.entries(hasWorkers ? {} : placementFlags)) {
    if (value !== undefined) warnings.push(`${flag} has no effect without workers.`);
  }
  if (activityView !== undefined && relocator !== 'activity') {
    throw new UsageError('--activity-view needs --relocator activity');
  }
  const common = { options, schedulers, warnings };
  if (!hasWorkers) {
    if (schedulers.length > 1) {
      throw new UsageError(`${schedulers.length} schedulers need --workers ${schedulers.length}`);
    }
    return { ...common, name: 'one core', workerOptions: {} };
  }
  const workerOptions = { workers, memoize, historyLimit, allocator, relocator, activityView };
  if (virtual === undefined) {
    return { ...common, name: 'threads', workerOptions: { ...workerOptions, threads, cluster, sync } };
  }
  if (cluster !== undefined) throw new UsageError('--virtual runs on this thread, so it takes no --cluster');
  if (threads !== undefined || (sync ?? 'optimistic') !== 'optimistic') {
    throw new UsageError(
      '--virtual runs optimistic workers on no threads, so it takes no --threads and no other --sync',
    );
  }
  return { ...common, name: 'virtual', workerOptions: { ...workerOptions, clusterSeed: virtual } };
}
