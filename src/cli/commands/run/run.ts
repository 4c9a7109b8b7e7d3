import { readFileSync } from 'node:fs';
import { UsageError } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { loadPlugIns, locatePlugIns } from '../../../formats/loader/plug-ins.js';
import type { ClusterOptions } from '../../../parallel.js';
import type { EngineOptions } from '../../../simulation/options/types.js';
import { Simulation } from '../../../simulation/api/simulation.js';
import { locateModel } from '../../options/model.js';
import { cdppParams, type CdppFlags, type LogFlags } from '../../options/cdpp-flags.js';
import { splitClusterFlags, type ClusterFlags } from '../../options/cluster-flags.js';
import { controlOptionsOf, controlOutputsOf, splitFlags, traceWarningsOf, type ControlFlags } from './control.js';
import { chooseEngine, type Engine, type EngineFlags } from './engine.js';
import { ACTIVITY_HEADER, formatJson, formatText, type Outcome } from '../../output/format.js';
import type { Input } from '../../output/input-files.js';
import { warn, type Job } from './finish.js';
import { reserveStandardOutput } from '../../output/results.js';
import type { Output } from '../../output/guard.js';
import { OutputWatch } from '../../output/lost-output.js';
import { readParams } from '../../options/params-file.js';
import { ProgressLine } from '../../output/progress-line.js';
import { runOnMainThread } from './main-thread.js';
import { warnOfSilentFailures } from './silent-failures.js';
import { standardError, standardOutput } from '../../output/standard-streams.js';

export interface RunFlags extends Omit<EngineFlags, 'cluster'>, ClusterFlags, ControlFlags, CdppFlags, LogFlags {
  readonly param?: Params;
  readonly params?: string;
  readonly until?: number;
  readonly saveAllocation?: string;
  readonly saveActivity?: string;
  readonly json?: boolean;
  readonly progress?: boolean;
}

export async function runCommand(model: string, given: RunFlags): Promise<void> {
  const [access, { events, classes, cdppQuirks, cdppSkipPending, log, logFormat, output, ...common }] =
    splitClusterFlags(given);
  const cluster = access && { ...access, checkpointEvery: given.checkpointEvery };
  const [
    flags,
    { param, params: paramsFile, until, json = false, progress = false, saveAllocation, saveActivity, ...engineFlags },
  ] = splitFlags(common, cluster !== undefined);
  const path = locateModel(model);
  const params = readParams(paramsFile, {
    ...param,
    ...cdppParams(path, { events, classes, cdppQuirks, cdppSkipPending }),
  });
  const engine = chooseEngine({ ...(saveActivity !== undefined && { activity: 'time' }), ...engineFlags, cluster });
  if (saveAllocation !== undefined && engine.name === 'one core') {
    throw new UsageError('--save-allocation needs --workers');
  }
  if (flags.realTime === true && engine.name !== 'one core') {
    throw new UsageError('--real-time needs one core. Run it without workers');
  }
  warn(engine.warnings);
  const printJson = json ? reserveStandardOutput() : undefined;
  const logs =
    (log ?? logFormat ?? output) === undefined
      ? undefined
      : await (await import('./cdpp-logs.js')).planLogs(path, params, { log, logFormat, output });
  const outputs: Output[] = [
    ...controlOutputsOf(flags),
    ...(logs?.outputs ?? []),
    { flag: '--save-activity', path: saveActivity, updates: mayUpdateActivity },
    { flag: '--save-allocation', path: saveAllocation, updates: mayUpdateAllocation },
  ].filter((each) => each.path !== undefined);
  const inputs = { model: path, flags: given, values: Object.values(params) };
  if (outputs.length > 0) await (await import('../../output/guard.js')).guardOutputs(outputs, inputs);
  const control = await controlOptionsOf(flags, json ? 2 : 1);
  warn(traceWarningsOf(flags, until));
  const job = {
    path,
    params,
    until,
    flags,
    saveAllocation,
    saveActivity,
    line: new ProgressLine(progress),
    control: { ...control, tracers: [...(control.tracers ?? []), ...(logs?.tracers() ?? [])] },
    watch: new OutputWatch(outputs, inputs, json ? standardError : standardOutput),
  };
  const outcome = await warnOfSilentFailures(() => runOn(engine, job)).finally(() => job.line.clear());
  const checked = { ...outcome, isChecked: given.checkRollback };
  if (printJson !== undefined) await printJson(formatJson(outcome));
  else await new Promise((resolve) => process.stdout.write(formatText(model, checked), resolve));
  if (outcome.failures.length > 0) throw outcome.failures[0];
}

/** A model may read the activity that the last run has saved. */
function mayUpdateActivity({ path, isData }: Input): boolean {
  return isData === true && readFileSync(path, 'utf8').startsWith(ACTIVITY_HEADER);
}

/** Each run may start from where the last one left the models. A table that was written by hand is worth a word. */
function mayUpdateAllocation({ flag, path, isData }: Input): boolean {
  const wasSaved = (): boolean => readFileSync(path, 'utf8').startsWith('# warpdevs allocation');
  if (isData === true) return wasSaved();
  if (flag !== '--allocator' || !/\.(csv|tsv|txt)$/i.test(String(path))) return false;
  if (!wasSaved()) {
    warn([`--save-allocation will replace ${path}, which --allocator reads, with a row for each model.`]);
  }
  return true;
}

async function runOn({ name, options, schedulers, workerOptions }: Engine, job: Job): Promise<Outcome> {
  const forAll = <Choice>(choices: readonly Choice[]): Choice | readonly Choice[] =>
    choices.length === 1 ? choices[0] : choices;
  if (name === 'threads') {
    const { runOnWorkerThreads } = await import('./worker-threads.js');
    return runOnWorkerThreads(job, { ...options, ...workerOptions, scheduler: forAll(schedulers) });
  }
  const loaded: EngineOptions[] = [];
  for (const scheduler of schedulers) loaded.push(await loadPlugIns(locatePlugIns({ ...options, scheduler })));
  if (name === 'one core')
    return runOnMainThread(job, (model, control) => new Simulation(model, { ...loaded[0], ...control }));
  const { VirtualCluster } = await import('../../../parallel.js');
  const { loadPlacement } = await import('../../../parallel/placement/load.js');
  const { locatePlacement } = await import('../../../parallel/placement/portable.js');
  const placement = await loadPlacement(locatePlacement(workerOptions));
  const scheduler = forAll(loaded.map((each) => each.scheduler));
  return runOnMainThread(
    job,
    (model, control) =>
      new VirtualCluster(model, {
        ...loaded[0],
        ...workerOptions,
        ...placement,
        ...control,
        scheduler,
      } as ClusterOptions),
  );
}
