import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ClusterError, FileError, messageOf, ModelError, UsageError } from '../../../core/errors.js';
import { checkDesign, type Design } from '../../../experiments/sweeps/design.js';
import { warningsOfCounters } from '../../../experiments/sweeps/isolation/counters.js';
import { factsOf } from '../../../experiments/sweeps/ledger/identity.js';
import type { InputFile } from '../../../experiments/sweeps/ledger/input-file.js';
import { inputsOf } from '../../../experiments/sweeps/ledger/input-search.js';
import { LedgerFile } from '../../../experiments/sweeps/ledger/ledger-file.js';
import type { ReplicationRunner } from '../../../experiments/sweeps/replication.js';
import { meansCsv, runsCsv } from '../../../experiments/sweeps/results/csv.js';
import { plotSvg } from '../../../experiments/sweeps/results/plot.js';
import { resultsOf } from '../../../experiments/sweeps/results/results.js';
import { sweep, type Outcomes } from '../../../experiments/sweeps/sweep.js';
import { ThreadRunner } from '../../../experiments/sweeps/thread-runner.js';
import { makeFolder } from '../../../files/writing/destination.js';
import { isCdppModel } from '../../../formats/cdpp/files.js';
import { importFile } from '../../../formats/loader/import-file.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import { loadPlugIns, locatePlugIns, type PortableOptions } from '../../../formats/loader/plug-ins.js';
import type { NatsOptions } from '../../../nats/options.js';
import { checkCount } from '../../../parallel/api/options.js';
import { demand } from '../../../simulation/options/types.js';
import { abortably, Interrupted } from '../../interruption.js';
import { locateModel } from '../../options/model.js';
import { splitClusterFlags, type ClusterFlags } from '../../options/cluster-flags.js';
import { exitOnceOutputIsLost } from '../../output/lost-output.js';
import { ProgressLine } from '../../output/progress-line.js';
import { reserveStandardOutput, writeResult } from '../../output/results.js';
import { tuneForEventLoop, tuneForThreads } from '../../v8-tuning.js';
import { warn } from '../run/finish.js';
import { readAxes } from './axes.js';
import { describeFailures, formatSweep, formatSweepJson, titleOf } from './format.js';

const MOST_WORKERS = 256;
const MOST_ON_A_CLUSTER = 4096;
const FILES = { ledger: 'sweep.jsonl', means: 'means.csv', runs: 'runs.csv', plot: 'plot.svg' };

type StartRunner = (runs: number, signal: AbortSignal) => Promise<ReplicationRunner>;

export interface SweepFlags extends PortableOptions, ClusterFlags {
  readonly param?: readonly string[];
  readonly params?: string;
  readonly replications?: number;
  readonly confidence?: number;
  readonly measure?: readonly string[];
  readonly workers?: number;
  readonly out?: string;
  readonly resume?: boolean;
  readonly until?: number;
  readonly progress?: boolean;
  readonly json?: boolean;
}

export async function sweepCommand(model: string, flags: SweepFlags): Promise<void> {
  const [cluster, { param = [], params, replications = 10, until, confidence = 0.95, measure, ...rest }] =
    splitClusterFlags(flags);
  const { workers, out, resume, progress, json, ...options } = rest;
  demand(confidence > 0 && confidence < 1, '--confidence', 'between 0 and 1, such as 0.95', confidence);
  checkCount('--workers', workers ?? 1, cluster === undefined ? MOST_WORKERS : MOST_ON_A_CLUSTER);
  if (resume === true && out === undefined) throw new UsageError('--resume needs the --out folder of the sweep');
  const design: Design = {
    path: locateModel(model),
    axes: readAxes(params, param),
    replications,
    until,
    options: { ...locatePlugIns(options), seed: options.seed ?? 1 },
  };
  checkDesign(design);
  if (out !== undefined) {
    const outputs = [{ flag: '--out', path: out, holds: (name: string) => Object.values(FILES).includes(name) }];
    const values = design.axes.flatMap((axis) => axis.values);
    await (await import('../../output/guard.js')).guardOutputs(outputs, { model: design.path, flags, values });
  }
  const print = reserveStandardOutput();
  const inputs = await inputsOf(design, out !== undefined);
  const startRunner = cluster === undefined ? onThreads(workers, inputs) : await onCluster(design, cluster, workers);
  await checkFiles(design);
  warn(inputs.flatMap(({ path, kind }) => (kind === 'code' ? warningsOfCounters(path) : [])));

  const ledger = out === undefined ? undefined : openLedger(out, design, inputs, resume === true);
  const outcomes = await runAll(design, startRunner, ledger, new ProgressLine(progress === true)).catch((error) => {
    if ((error instanceof Interrupted || error instanceof ClusterError) && out !== undefined) {
      process.stderr.write(`The finished runs are saved in ${out}. Add --resume to go on.\n`);
    }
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
    await print(json === true ? formatSweepJson(model, results) : formatSweep(model, results));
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
      // What the file's own `checkParams` refuses is a failure of that point alone.
      if (!(error instanceof UsageError && 'cause' in error)) throw error;
    });
  }
  if (!isCdppModel(path) && (await importFile(path)).summary === undefined) {
    throw new UsageError(`${path} exports no summary, so a sweep has nothing to measure`);
  }
}

function openLedger(folder: string, design: Design, inputs: readonly InputFile[], resumes: boolean): LedgerFile {
  const path = join(folder, FILES.ledger);
  if (existsSync(path)) {
    if (!resumes) {
      throw new UsageError(`${folder} holds a sweep. Add --resume to go on with it, or choose another folder`);
    }
  } else {
    const taken = Object.values(FILES).find((name) => existsSync(join(folder, name)));
    if (taken !== undefined) throw new UsageError(`${join(folder, taken)} would be overwritten. Choose another folder`);
  }
  try {
    makeFolder(folder);
  } catch (cause) {
    throw new FileError(`Cannot make the folder ${folder}: ${messageOf(cause)}`, { cause });
  }
  const ledger = new LedgerFile(path, factsOf(design), inputs);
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

/** It packs the files at once, since checking them leaves this thread idle for much of the time. */
async function onCluster(design: Design, cluster: NatsOptions, workers: number | undefined): Promise<StartRunner> {
  // Once the check has set up the hooks for the model, every import takes a detour.
  const { QueueRunner } = await import('../../../experiments/sweeps/queue/queue-runner.js');
  const packing = QueueRunner.pack(design);
  // The check tells better what is wrong with a file.
  packing.catch(() => undefined);
  return async (_, signal) => QueueRunner.start(await packing, cluster, workers, signal);
}

function runAll(
  design: Design,
  startRunner: StartRunner,
  ledger: LedgerFile | undefined,
  line: ProgressLine,
): Promise<Outcomes> {
  const stopWatching = ledger === undefined ? exitOnceOutputIsLost({ model: design.path }) : undefined;
  return abortably((signal) => sweep(design, startRunner, { ledger, signal, onProgress: line.followSweep() })).finally(
    () => (stopWatching?.(), line.clear()),
  );
}
