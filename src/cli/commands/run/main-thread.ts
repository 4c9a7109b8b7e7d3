// Runs a model on the main thread: on one core, or on the virtual cluster.
import { messageOf } from '../../../core/errors.js';
import type { Definition } from '../../../core/modelling/definition.js';
import { parseInterrupt } from '../../../files/interrupt-file.js';
import { LineSplitter } from '../../../files/reading/text-lines.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import { loadPlugIns, locatePlugIns } from '../../../formats/loader/plug-ins.js';
import type { VirtualCluster } from '../../../parallel.js';
import type { ClusterOptions, ParallelOptions } from '../../../parallel/options.js';
import type { RealTime } from '../../../simulation/api/real-time.js';
import type { Report, RunOptions } from '../../../simulation/api/report.js';
import { Simulation } from '../../../simulation/api/simulation.js';
import { summaryText, type SummaryText } from '../../../simulation/api/summary-text.js';
import type { ControlOptions, EngineOptions } from '../../../simulation/options/types.js';
import { interruptibly, withCtrlC } from '../../interruption.js';
import type { EngineName } from '../../options/run-option-table.js';
import type { Outcome } from '../../output/format.js';
import { warn } from '../../output/results.js';
import { tuneForEventLoop } from '../../v8-tuning.js';
import { closeQuietly, finishRun, type Job } from './finish.js';
import { STANDARD_INPUT } from './flags.js';

type Local = Simulation | VirtualCluster;

export async function runOnMainThread(job: Job, engine: EngineName, options: ParallelOptions): Promise<Outcome> {
  const start = await starterOf(job, engine, options);
  // A file may build its model as it is imported, so that counts as setup too.
  const startedMs = performance.now();
  const file = await ModelFile.load(job.path, job.params);
  const stopWhen = file.hasStopCondition ? file.stopConditions() : undefined;
  const simulation = interruptibly(() => start(file.build(), { ...job.control, origin: file.origin }));
  const setup = (performance.now() - startedMs) / 1000;
  try {
    warn(file.warnings);
    tuneForEventLoop();
    const report = await drive(simulation, job, { until: job.flags.until ?? file.until ?? Infinity, stopWhen });
    const summarize = async (): Promise<SummaryText> =>
      summaryText(await interruptibly(() => file.summarize(simulation)));
    const rest = await finishRun(job, report, simulation, summarize);
    return { params: file.params, report: { ...report, seconds: { ...report.seconds, setup } }, ...rest };
  } finally {
    await closeQuietly(simulation);
  }
}

async function starterOf(
  job: Job,
  engine: EngineName,
  options: ParallelOptions,
): Promise<(model: Definition, control: ControlOptions) => Local> {
  const { workers, memoize, historyLimit, allocator, relocator, activityView, scheduler, ...others } = options;
  const loaded: EngineOptions[] = [];
  for (const each of [scheduler].flat()) loaded.push(await loadPlugIns(locatePlugIns({ ...others, scheduler: each })));
  if (engine === 'one core') return (model, control) => new Simulation(model, { ...loaded[0], ...control });
  const parallel = await import('../../../parallel.js');
  const placement = await loadPlugIns(locatePlugIns({ allocator, relocator, activityView }));
  const schedulers = loaded.length === 1 ? loaded[0].scheduler : loaded.map((each) => each.scheduler);
  const all = {
    ...loaded[0],
    ...placement,
    workers,
    memoize,
    historyLimit,
    scheduler: schedulers,
    clusterSeed: job.flags.virtual,
  };
  return (model, control) => new parallel.VirtualCluster(model, { ...all, ...control } as ClusterOptions);
}

/** Runs the simulation in the way that lets Ctrl-C stop it soonest. */
function drive(
  simulation: Local,
  { flags, line, watch }: Job,
  options: RunOptions & { until: number },
): Promise<Report> {
  if (flags.realTime === true) {
    const realTime = (simulation as Simulation).realTime({ ...options, speed: flags.speed });
    if (flags.interrupts?.includes(STANDARD_INPUT) === true) listenToStandardInput(realTime);
    const stop = (): void => realTime.stop();
    return watch.during(options.until, stop, () => withCtrlC(stop, () => realTime.run()));
  }
  const pause = (): void => simulation.pause();
  const showProgress = line.follow(options.until);
  // A checkpoint must be taken between two steps, so then Ctrl-C cannot break off a model's function.
  if (flags.checkpoint !== undefined) {
    const all: RunOptions = { ...options, onProgress: showProgress };
    return watch.during(options.until, pause, () => withCtrlC(pause, () => simulation.runAsync(all)));
  }
  return watch.duringBlocking(options.until, pause, (poll) =>
    interruptibly(() => simulation.run({ ...options, onProgress: (progress) => (poll(), showProgress?.(progress)) })),
  );
}

/** Injects the interrupts that are typed. A wrong line gets a warning, and does not end the run. */
function listenToStandardInput(realTime: RealTime): void {
  let splitter = new LineSplitter('standard input');
  const take = (bytes: Uint8Array): void => {
    try {
      for (const line of splitter.take(bytes)) {
        try {
          const { path, input, value } = parseInterrupt(line);
          realTime.interrupt(path, input, value);
        } catch (error) {
          warn([messageOf(error).startsWith(line.place) ? messageOf(error) : `${line.place}: ${messageOf(error)}`]);
        }
      }
    } catch (error) {
      warn([messageOf(error)]);
      splitter = new LineSplitter('standard input');
    }
  };
  process.stdin.on('data', take).on('end', () => take(new Uint8Array(0)));
}
