import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ClusterError, explaining, FileError, ModelError, UsageError } from '../../core/errors.js';
import { checkDesign, type Design } from '../../experiments/sweeps/design.js';
import { warningsOfCounters } from '../../experiments/sweeps/isolation/counters.js';
import { factsOf, type Facts } from '../../experiments/sweeps/ledger/identity.js';
import type { InputFile } from '../../experiments/sweeps/ledger/input-file.js';
import { inputsOf } from '../../experiments/sweeps/ledger/input-search.js';
import { LedgerFile } from '../../experiments/sweeps/ledger/ledger-file.js';
import type { ReplicationRunner } from '../../experiments/sweeps/replication.js';
import { meansCsv, runsCsv } from '../../experiments/sweeps/results/csv.js';
import { plotSvg } from '../../experiments/sweeps/results/plot.js';
import { resultsOf } from '../../experiments/sweeps/results/results.js';
import { sweep } from '../../experiments/sweeps/sweep.js';
import { ThreadRunner } from '../../experiments/sweeps/thread-runner.js';
import { makeFolder } from '../../files/writing/destination.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { importFile } from '../../formats/loader/import-file.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { loadPlugIns, locatePlugIns } from '../../formats/loader/plug-ins.js';
import type { NatsOptions } from '../../nats/options.js';
import { checkCount, demand } from '../../simulation/options/checks.js';
import { abortably, Interrupted } from '../interruption.js';
import { CLUSTER_FLAGS, clusterOf } from '../options/cluster-flags.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { BUILT_IN_MODELS, locateModel, MODEL_ARGUMENT } from '../options/model.js';
import { asForRun, runOptionsIn, withRunOptions } from '../options/run-options.js';
import { exitOnceOutputIsLost } from '../output/lost-output.js';
import { PROGRESS_FLAG, ProgressLine } from '../output/progress-line.js';
import { JSON_FLAG, reserveStandardOutput, warn, writeResult } from '../output/results.js';
import { neverBlockOnPrinting } from '../output/standard-streams.js';
import { tuneForEventLoop, tuneForThreads } from '../v8-tuning.js';
import { readAxes } from './sweep/axes.js';
import { describeFailures, formatSweep, formatSweepJson, titleOf } from './sweep/format.js';

const MOST_WORKERS = 256;
const MOST_ON_A_CLUSTER = 4096;
const FILES = { ledger: 'sweep.jsonl', means: 'means.csv', runs: 'runs.csv', plot: 'plot.svg' };

type StartRunner = (runs: number, signal: AbortSignal) => Promise<ReplicationRunner>;

const FLAGS = withRunOptions('sweep', {
  param: flag.list('<key=values>', 'a value, a list a,b,c or a range from..to[:step]; may be repeated'),
  params: flag.text('<file>', 'lines of key=values'),
  replications: flag.number('<number>', 'runs at each point (default: 10)'),
  confidence: flag.number('<level>', 'of the intervals, between 0 and 1 (default: 0.95)'),
  measure: flag.list('<name>', 'report only this number of the summary; may be repeated'),
  workers: flag.number(
    '<number>',
    'runs at a time, each on a thread (default: the number of cores, here or on the cluster)',
  ),
  out: flag.text('<folder>', 'save each run here as it ends, and then means.csv, runs.csv and plot.svg'),
  resume: flag.switch('go on with the sweep in the folder, if there is one'),
  until: flag.time('the end time of each run, as for "run"'),
  seed: flag.number('<number>', 'of the first replication; the others count up from it (default: 1)'),
  ...asForRun('formalism', 'scheduler', 'copy', 'resolution', 'zeroTimeLimit'),
  progress: PROGRESS_FLAG,
  json: JSON_FLAG,
  ...CLUSTER_FLAGS,
});

export default defineCommand(MODEL_ARGUMENT, FLAGS, runSweep);

async function runSweep(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { param = [], params, replications = 10, until, confidence = 0.95, measure, workers, out, resume } = flags;
  const cluster = clusterOf(flags);
  if (cluster !== undefined) neverBlockOnPrinting();
  demand(confidence > 0 && confidence < 1, '--confidence', 'between 0 and 1, such as 0.95', confidence);
  checkCount('--workers', workers ?? 1, cluster === undefined ? MOST_WORKERS : MOST_ON_A_CLUSTER);
  if (resume === true && out === undefined) throw new UsageError('--resume needs the --out folder of the sweep');
  const design: Design = {
    path: locateModel(model),
    axes: readAxes(params, param),
    replications,
    until,
    options: { ...locatePlugIns(runOptionsIn('sweep', flags)), seed: flags.seed ?? 1 },
  };
  checkDesign(design);
  if (out !== undefined) {
    const outputs = [{ flag: '--out', path: out, holds: (name: string) => Object.values(FILES).includes(name) }];
    const values = design.axes.flatMap((axis) => axis.values);
    await (await import('../output/guard.js')).guardOutputs(outputs, { model: design.path, flags, values });
  }
  const print = reserveStandardOutput();
  const inputs = await inputsOf(design, out !== undefined);
  const startRunner = cluster === undefined ? onThreads(workers, inputs) : await onCluster(design, cluster, workers);
  await checkFiles(design);
  warn(inputs.flatMap(({ path, kind }) => (kind === 'code' ? warningsOfCounters(path) : [])));

  const modelHash = BUILT_IN_MODELS.get(model)?.hash;
  const ledger = out === undefined ? undefined : openLedger(out, factsOf(design, modelHash), inputs, resume === true);
  const stopWatching = ledger === undefined ? exitOnceOutputIsLost({ model: design.path }) : undefined;
  const line = new ProgressLine(flags.progress);
  const onProgress = line.followSweep();
  const outcomes = await abortably((signal) => sweep(design, startRunner, { ledger, signal, onProgress }))
    .finally(() => line.clear())
    .finally(stopWatching)
    .catch((error) => {
      const canResume = out !== undefined && (error instanceof Interrupted || error instanceof ClusterError);
      if (canResume) process.stderr.write(`The finished runs are saved in ${out}. Add --resume to go on.\n`);
      throw error;
    });
  const results = resultsOf(design, outcomes, confidence, measure);
  warn(results.warnings);
  try {
    if (out !== undefined) {
      writeResult(join(out, FILES.means), meansCsv(results));
      writeResult(join(out, FILES.runs), runsCsv(results, outcomes));
      writeResult(join(out, FILES.plot), plotSvg(titleOf(model, design), results));
    }
  } finally {
    await print(flags.json === true ? formatSweepJson(model, results) : formatSweep(model, results));
  }
  const failures = describeFailures(results);
  if (failures !== undefined) throw new ModelError(failures);
}

/** Refuses at once what would fail at every point. */
async function checkFiles({ path, axes, options }: Design): Promise<void> {
  await loadPlugIns(options);
  const firstPoint = Object.fromEntries(axes.map(({ name, values }) => [name, values[0]]));
  const probes = axes.flatMap(({ name, values }) => values.slice(1).map((value) => ({ ...firstPoint, [name]: value })));
  for (const params of [firstPoint, ...probes]) {
    await ModelFile.load(path, params).catch((error: unknown) => {
      // If the file's own `checkParams` refuses a point, only the runs of that point fail.
      if (!(error instanceof UsageError && 'cause' in error)) throw error;
    });
  }
  if (!isCdppModel(path) && (await importFile(path)).summary === undefined) {
    throw new UsageError(`${path} exports no summary, so a sweep has nothing to measure`);
  }
}

function openLedger(folder: string, facts: Facts, inputs: readonly InputFile[], resumes: boolean): LedgerFile {
  const path = join(folder, FILES.ledger);
  const taken = Object.values(FILES).find((name) => existsSync(join(folder, name)));
  if (existsSync(path) && !resumes) {
    throw new UsageError(`${folder} holds a sweep. Add --resume to go on with it, or choose another folder`);
  } else if (!existsSync(path) && taken !== undefined) {
    throw new UsageError(`${join(folder, taken)} would be overwritten. Choose another folder`);
  }
  explaining(`Cannot make the folder ${folder}`, () => makeFolder(folder), FileError);
  const ledger = new LedgerFile(path, facts, inputs);
  warn(ledger.warnings);
  return ledger;
}

function onThreads(workers: number | undefined, inputs: readonly InputFile[]): StartRunner {
  return (runs) => {
    const threads = Math.min(workers ?? availableParallelism(), MOST_WORKERS, runs);
    tuneForThreads(threads);
    tuneForEventLoop();
    return Promise.resolve(new ThreadRunner(threads, inputs));
  };
}

/** Starts to pack the files at once, since `checkFiles` leaves this thread idle for much of its time. */
async function onCluster(design: Design, cluster: NatsOptions, workers: number | undefined): Promise<StartRunner> {
  // These imports come before `checkFiles` installs the module hooks, which slow down every later one.
  const { QueueRunner } = await import('../../experiments/sweeps/queue/queue-runner.js');
  const { packSweep } = await import('../../experiments/sweeps/queue/job-files.js');
  const packing = packSweep(design);
  // `checkFiles` has the better message for a file that cannot be read.
  packing.catch(() => undefined);
  return async (_, signal) => QueueRunner.start(await packing, cluster, workers, signal);
}
