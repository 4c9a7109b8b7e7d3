import { ModelFile } from '../loading/model-file.js';
import { loadPlugIns, locatePlugIns } from '../loading/plug-ins.js';
import { summaryText, type SummaryText } from '../loading/summary-text.js';
import type { Definition } from '../model/coupled.js';
import type { Params } from '../model/port-list.js';
import type { ParallelOptions } from '../parallel/index.js';
import type { SimulationOptions } from '../simulation/options.js';
import { Simulation } from '../simulation/simulation.js';
import type { States } from '../simulation/states.js';
import { locateModel } from './built-in-models.js';
import { tuneForEventLoop, tuneForThreads } from './engine-flags.js';
import { chooseEngine, type Engine, type EngineFlags } from './engine.js';
import { formatJson, formatText, type Outcome } from './format.js';
import { abortably, Interrupted, interruptibly } from './interruption.js';
import { ProgressLine } from './progress-line.js';

export interface RunFlags extends EngineFlags {
  readonly param?: Params;
  readonly until?: number;
  readonly json?: boolean;
  readonly progress?: boolean;
}

interface Job {
  readonly path: string;
  readonly params: Params;
  readonly until: number | undefined;
  readonly line: ProgressLine;
}

export async function runCommand(model: string, flags: RunFlags): Promise<void> {
  const { param: params = {}, until, json = false, progress = false, ...engineFlags } = flags;
  const job = { path: locateModel(model), params, until, line: new ProgressLine(progress) };
  const engine = chooseEngine(engineFlags);
  warn(engine.warnings);
  const print = process.stdout.write.bind(process.stdout);
  // What the model prints must not get mixed into the JSON.
  if (json) process.stdout.write = process.stderr.write.bind(process.stderr);
  const outcome = await runOn(engine, job).finally(() => job.line.clear());
  const checked = { ...outcome, isChecked: flags.checkRollback };
  await new Promise((resolve) => print(json ? formatJson(outcome) : formatText(model, checked), resolve));
  if (outcome.summary === undefined) throw outcome.summaryFailure;
}

async function runOn({ name, options, schedulers, workerOptions }: Engine, job: Job): Promise<Outcome> {
  const forAll = <Choice>(choices: readonly Choice[]): Choice | readonly Choice[] =>
    choices.length === 1 ? choices[0] : choices;
  if (name === 'threads') return runOnWorkers(job, { ...options, ...workerOptions, scheduler: forAll(schedulers) });
  const loaded: SimulationOptions[] = [];
  for (const scheduler of schedulers) loaded.push(await loadPlugIns(locatePlugIns({ ...options, scheduler })));
  if (name === 'one core') return runHere(job, (model) => new Simulation(model, loaded[0]));
  const { VirtualCluster } = await import('../parallel/index.js');
  const scheduler = forAll(loaded.map((each) => each.scheduler));
  return runHere(job, (model) => new VirtualCluster(model, { ...loaded[0], ...workerOptions, scheduler }));
}

async function runHere(
  { path, params, until, line }: Job,
  start: (model: Definition) => States & Pick<Simulation, 'run'>,
): Promise<Outcome> {
  // A file may build its model as it is imported, so that counts as setup too.
  const startedMs = performance.now();
  const file = await ModelFile.load(path, params);
  const { report, simulation } = interruptibly(() => {
    const simulation = start(file.build());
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

async function runOnWorkers(job: Job, options: ParallelOptions): Promise<Outcome> {
  const { ParallelSimulation } = await import('../parallel/index.js');
  tuneForThreads(options.threads ?? options.workers ?? Infinity);
  return abortably(async (signal) => {
    const simulation = await ParallelSimulation.start(job.path, {
      ...options,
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
