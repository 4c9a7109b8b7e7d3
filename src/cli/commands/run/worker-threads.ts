// Runs a model on worker threads, of this machine or of a cluster. Ctrl-C pauses a run that saves checkpoints, and
// aborts any other.
import { setTimeout } from 'node:timers/promises';
import { ParallelSimulation, type ParallelOptions, type ParallelReport } from '../../../parallel.js';
import { Interrupted, withCtrlC } from '../../interruption.js';
import type { Outcome } from '../../output/format.js';
import { warn } from '../../output/results.js';
import { standardError, standardOutput } from '../../output/standard-streams.js';
import { tuneForEventLoop, tuneForThreads } from '../../v8-tuning.js';
import { closeQuietly, finishRun, type Job } from './finish.js';

const MOST_QUEUED_BYTES = 1 << 20;
const POLL_MS = 50;

export async function runOnWorkerThreads(job: Job, options: ParallelOptions): Promise<Outcome> {
  tuneForThreads(options.threads ?? options.workers ?? Infinity);
  const controller = new AbortController();
  const { signal } = controller;
  let simulation: ParallelSimulation | undefined;
  let isRunning = false;
  let isStopping = false;
  const pause = (): void => {
    isStopping = true;
    simulation?.pause();
  };
  const stop = (): void => {
    if (isRunning && job.flags.checkpoint !== undefined) pause();
    else controller.abort();
  };
  try {
    return await withCtrlC(stop, async () => {
      const started = (simulation = await ParallelSimulation.start(job.path, {
        ...options,
        ...job.control,
        params: job.params,
        signal,
      }));
      const { params, until = Infinity, warnings, hasStopCondition } = started.file;
      warn(warnings);
      tuneForEventLoop(started);
      const end = job.flags.until ?? until;
      isRunning = true;
      const runOptions = {
        until: end,
        onProgress: job.line.follow(end),
        stopWhen: hasStopCondition ? 'stopWhen' : undefined,
      };
      const report = await job.watch.during(end, pause, () =>
        runAtReadersPace(started, runOptions, () => isStopping || signal.aborted),
      );
      isRunning = false;
      const rest = await finishRun(job, report, started, () => started.summaryText());
      signal.throwIfAborted();
      return { params, report, ...rest };
    });
  } catch (error) {
    throw signal.aborted ? new Interrupted() : error;
  } finally {
    await closeQuietly(simulation);
  }
}

/** On a cluster, printing does not wait for a slow reader. There the run is paused until the reader has caught up. */
async function runAtReadersPace(
  simulation: ParallelSimulation,
  runOptions: Parameters<ParallelSimulation['run']>[0],
  isStopping: () => boolean,
): Promise<ParallelReport> {
  const isBehind = (): boolean => standardOutput.queuedBytes + standardError.queuedBytes > MOST_QUEUED_BYTES;
  for (;;) {
    const timer = setInterval(() => isBehind() && simulation.pause(), POLL_MS).unref();
    const report = await simulation.run(runOptions).finally(() => clearInterval(timer));
    if (report.stopped !== 'pause') return report;
    while (isBehind() && !isStopping()) await setTimeout(POLL_MS);
    if (isStopping()) return report;
  }
}
