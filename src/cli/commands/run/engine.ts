// Works out from the flags of `run` which engine runs the model, and with which options.
import { UsageError } from '../../../core/errors.js';
import type { ClusterOptions, ParallelOptions } from '../../../parallel/options.js';
import { PROTOCOLS } from '../../../simulation/options/protocols.js';
import { isForEngine, optionNames, type EngineName, type OptionSpec } from '../../../simulation/options/table.js';
import { clusterOf } from '../../options/cluster-flags.js';
import { spellFlag } from '../../options/flags.js';
import { runOptionsIn } from '../../options/run-options.js';
import { warn } from '../../output/results.js';
import type { RunFlags } from './flags.js';

/** Refuses flags that do not fit the engine, and warns of those that have no effect on it. */
export function chooseEngine(flags: RunFlags): EngineName {
  const { workers = 1, threads, sync, virtual, cluster, checkRollback } = flags;
  const wantsWorkers = workers !== 1 || (sync ?? threads ?? virtual ?? cluster) !== undefined;
  const isParallel = wantsWorkers && checkRollback !== true;
  if (checkRollback !== true) checkWorkerFlags(flags, isParallel);
  if (!isParallel && flags.saveAllocation !== undefined) throw new UsageError('--save-allocation needs --workers');
  if (isParallel && flags.realTime === true) throw new UsageError('--real-time needs one core. Run it without workers');
  if (checkRollback !== true) warnOfIdleFlags(flags, isParallel);
  else if (wantsWorkers) warn(['--check-rollback runs on one core, so the flags for workers are ignored.']);
  if (!isParallel) return 'one core';
  return virtual === undefined ? 'threads' : 'virtual';
}

/** Picks the options that the engine takes. Plug-ins are still named by their files. */
export function optionsFor(engine: EngineName, flags: RunFlags): ParallelOptions & Pick<ClusterOptions, 'clusterSeed'> {
  const { scheduler = [], saveActivity, checkpointEvery } = flags;
  const options: ParallelOptions = {
    activity: saveActivity === undefined ? undefined : 'time',
    ...runOptionsIn('run', flags, (spec) => isForEngine(spec, engine)),
    scheduler: engine === 'one core' || scheduler.length < 2 ? scheduler[0] : scheduler,
  };
  if (engine === 'one core') return options;
  if (engine === 'virtual') return { ...options, clusterSeed: flags.virtual };
  const cluster = clusterOf(flags);
  return { ...options, cluster: cluster && { ...cluster, checkpointEvery } };
}

function checkWorkerFlags(flags: RunFlags, isParallel: boolean): void {
  const { scheduler = [], virtual, threads, sync = 'optimistic' } = flags;
  if (flags.activityView !== undefined && flags.relocator !== 'activity') {
    throw new UsageError('--activity-view needs --relocator activity');
  }
  if (!isParallel && scheduler.length > 1) {
    throw new UsageError(`${scheduler.length} schedulers need --workers ${scheduler.length}`);
  }
  if (virtual === undefined) return;
  if (flags.cluster !== undefined) throw new UsageError('--virtual runs on this thread, so it takes no --cluster');
  if (threads !== undefined || sync !== 'optimistic') {
    throw new UsageError(
      '--virtual runs optimistic workers on no threads, so it takes no --threads and no other --sync',
    );
  }
}

function warnOfIdleFlags(flags: RunFlags, isParallel: boolean): void {
  const warnOf = (need: OptionSpec['needs'], lacking: string): void => {
    const given = optionNames(({ needs }) => needs === need).filter((name) => name in flags);
    warn(given.map((name) => `${spellFlag(name)} has no effect without ${lacking}.`));
  };
  // Without --sync, a protocol that rolls back may be picked. The engine refuses a name that is unknown.
  const mayRollBack = isParallel && (flags.sync === undefined || PROTOCOLS[flags.sync]?.rollsBack !== false);
  if (!mayRollBack) warnOf('rollbacks', 'optimistic workers');
  if (!isParallel) warnOf('workers', 'workers');
}
