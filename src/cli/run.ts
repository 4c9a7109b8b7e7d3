import { ModelFile } from '../loading/model-file.js';
import { loadPlugIns, locatePlugIns, type PortableOptions } from '../loading/plug-ins.js';
import { summaryText, type SummaryText } from '../loading/summary-text.js';
import type { Params } from '../model/port-list.js';
import { Simulation } from '../simulation/simulation.js';
import { locateModel } from './built-in-models.js';
import { tuneForEventLoop, tuneForThreads } from './engine-flags.js';
import { formatJson, formatText, type Outcome } from './format.js';
import { abortably, Interrupted, interruptibly } from './interruption.js';
import { ProgressLine } from './progress-line.js';

export interface RunFlags extends PortableOptions {
  readonly param?: Params;
  readonly until?: number;
  readonly workers?: number;
  readonly threads?: number;
  readonly sync?: 'lockstep';
  readonly json?: boolean;
  readonly progress?: boolean;
}

interface Job {
  readonly path: string;
  readonly params: Params;
  readonly until: number | undefined;
  readonly options: PortableOptions;
  readonly line: ProgressLine;
}

export async function runCommand(model: string, flags: RunFlags): Promise<void> {
  const { param: params = {}, until, workers, threads, sync, json = false, progress = false, ...options } = flags;
  const job = { path: locateModel(model), params, until, options, line: new ProgressLine(progress) };
  const print = process.stdout.write.bind(process.stdout);
  // What the model prints must not get mixed into the JSON.
  if (json) process.stdout.write = process.stderr.write.bind(process.stderr);
  const isParallel = sync !== undefined || threads !== undefined || (workers ?? 1) !== 1;
  const running = isParallel ? runOnWorkers(job, { workers, threads, sync }) : runOnOneCore(job);
  const outcome = await running.finally(() => job.line.clear());
  await new Promise((resolve) => print(json ? formatJson(outcome) : formatText(model, outcome), resolve));
  if (outcome.summary === undefined) throw outcome.summaryFailure;
}

async function runOnOneCore({ path, params, until, options, line }: Job): Promise<Outcome> {
  const settings = await loadPlugIns(locatePlugIns(options));
  // A file may build its model as it is imported, so that counts as setup too.
  const startedMs = performance.now();
  const file = await ModelFile.load(path, params);
  const { report, simulation } = interruptibly(() => {
    const simulation = new Simulation(file.build(), settings);
    const setup = (performance.now() - startedMs) / 1000;
    warn(file.warnings);
    tuneForEventLoop();
    const end = until ?? file.until ?? Infinity;
    const report = simulation.run({ until: end, onProgress: line.follow(end) });
    return { report: { ...report, seconds: { ...report.seconds, setup } }, simulation };
  });
  return {
    params: file.params,
    report,
    ...(await attempt(async () => summaryText(await interruptibly(() => file.summarize(simulation))))),
  };
}

async function runOnWorkers(job: Job, split: Pick<RunFlags, 'workers' | 'threads' | 'sync'>): Promise<Outcome> {
  const { ParallelSimulation } = await import('../parallel/index.js');
  tuneForThreads(split.threads ?? split.workers ?? Infinity);
  return abortably(async (signal) => {
    const simulation = await ParallelSimulation.start(job.path, {
      ...job.options,
      ...split,
      params: job.params,
      signal,
    });
    try {
      const { params, until, warnings } = simulation.file;
      warn(warnings);
      tuneForEventLoop();
      const end = job.until ?? until ?? Infinity;
      const report = await simulation.run({ until: end, onProgress: job.line.follow(end) });
      return { params, report, ...(await attempt(() => simulation.summaryText())) };
    } finally {
      await simulation.close();
    }
  });
}

function attempt(summarize: () => Promise<SummaryText>): Promise<Pick<Outcome, 'summary' | 'summaryFailure'>> {
  return summarize().then(
    (summary) => ({ summary }),
    (summaryFailure: unknown) => {
      if (summaryFailure instanceof Interrupted) throw summaryFailure;
      return { summaryFailure };
    },
  );
}

function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
}
