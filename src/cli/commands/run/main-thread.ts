// Runs a model on the main thread: on one core, or on the virtual cluster.
import { messageOf } from '../../../core/errors.js';
import { parseInterrupt } from '../../../files/interrupt-file.js';
import { LineSplitter } from '../../../files/reading/text-lines.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import { loadPlugIns, locatePlugIns } from '../../../formats/loader/plug-ins.js';
import type { VirtualCluster } from '../../../parallel.js';
import type { ParallelOptions } from '../../../parallel/options.js';
import type { RealTime } from '../../../simulation/api/real-time.js';
import type { Report, RunOptions } from '../../../simulation/api/report.js';
import { Simulation } from '../../../simulation/api/simulation.js';
import { summaryText, type SummaryText } from '../../../files/writing/summary-text.js';
import type { EngineName } from '../../../simulation/options/table.js';
import { interruptibly, withCtrlC } from '../../interruption.js';
import type { Outcome } from '../../output/format.js';
import { warn } from '../../output/results.js';
import { tuneForEventLoop } from '../../v8-tuning.js';
import { closeQuietly, finishRun, type Job } from './finish.js';
import { STANDARD_INPUT } from './flags.js';

export async function runOnMainThread(job: Job, engine: EngineName, options: ParallelOptions): Promise<Outcome> {
  const loaded = await loadPlugIns(locatePlugIns(options));
  const Engine = engine === 'virtual' ? (await import('../../../parallel.js')).VirtualCluster : Simulation;
  // A file may build its model as it is imported, so that counts as setup too.
  const startedMs = performance.now();
  const file = await ModelFile.load(job.path, job.params);
  const stopWhen = file.hasStopCondition ? file.stopConditions() : undefined;
  const simulation = interruptibly(() => new Engine(file.build(), { ...loaded, ...job.control, origin: file.origin }));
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

/** Runs the simulation in the way that lets Ctrl-C stop it soonest. */
function drive(run: Simulation | VirtualCluster, job: Job, options: RunOptions & { until: number }): Promise<Report> {
  const { flags, line, watch } = job;
  if (flags.realTime === true) {
    const realTime = (run as Simulation).realTime({ ...options, speed: flags.speed });
    if (flags.interrupts?.includes(STANDARD_INPUT) === true) listenToStandardInput(realTime);
    const stop = (): void => realTime.stop();
    return watch.during(options.until, stop, () => withCtrlC(stop, () => realTime.run()));
  }
  const pause = (): void => run.pause();
  const showProgress = line.follow(options.until);
  // A checkpoint must be taken between two steps, so then Ctrl-C cannot break off a model's function.
  if (flags.checkpoint !== undefined) {
    const all: RunOptions = { ...options, onProgress: showProgress };
    return watch.during(options.until, pause, () => withCtrlC(pause, () => run.runAsync(all)));
  }
  return watch.duringBlocking(options.until, pause, (poll) =>
    interruptibly(() => run.run({ ...options, onProgress: (progress) => (poll(), showProgress?.(progress)) })),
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
