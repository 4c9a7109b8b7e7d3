import { messageOf } from '../../../core/errors.js';
import type { Definition } from '../../../core/modelling/definition.js';
import { parseInterrupt } from '../../../files/interrupt-file.js';
import { LineSplitter } from '../../../files/reading/text-lines.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import type { VirtualCluster } from '../../../parallel.js';
import type { RealTime } from '../../../simulation/api/real-time.js';
import type { Report, RunOptions } from '../../../simulation/api/report.js';
import type { Simulation } from '../../../simulation/api/simulation.js';
import { summaryText } from '../../../simulation/api/summary-text.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import { interruptibly, withCtrlC } from '../../interruption.js';
import type { Outcome } from '../../output/format.js';
import { tuneForEventLoop } from '../../v8-tuning.js';
import { STANDARD_INPUT } from './control.js';
import { closeQuietly, warn, finishRun, type Job } from './finish.js';

type Local = Simulation | VirtualCluster;

/** On the main thread. */
export async function runOnMainThread(
  job: Job,
  start: (model: Definition, control: ControlOptions) => Local,
): Promise<Outcome> {
  // A file may build its model as it is imported, so that counts as setup too.
  const startedMs = performance.now();
  const file = await ModelFile.load(job.path, job.params);
  const stopWhen = file.hasStopCondition ? file.stopConditions() : undefined;
  const simulation = interruptibly(() => start(file.build(), { ...job.control, origin: file.origin }));
  const setup = (performance.now() - startedMs) / 1000;
  try {
    warn(file.warnings);
    tuneForEventLoop();
    const report = await drive(simulation, job, { until: job.until ?? file.until ?? Infinity, stopWhen });
    const rest = await finishRun(job, report, {
      checkpoint: () => simulation.checkpoint(),
      summarize: async () => summaryText(await interruptibly(() => file.summarize(simulation))),
      activity: () => simulation.activity(),
      allocation: () => (simulation as VirtualCluster).allocation(),
      close: () => simulation.close(),
    });
    return { params: file.params, report: { ...report, seconds: { ...report.seconds, setup } }, ...rest };
  } finally {
    await closeQuietly(simulation);
  }
}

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

/** A slip in typing does not end the run. */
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
