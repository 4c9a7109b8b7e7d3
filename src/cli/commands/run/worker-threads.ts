// Runs a model on worker threads, of this machine or of a cluster. Ctrl-C pauses a run that saves checkpoints, and
// aborts any other.
import { setTimeout } from 'node:timers/promises';
import { ParallelSimulation, type ParallelOptions, type ParallelReport } from '../../../parallel.js';
import { abortably } from '../../interruption.js';
import type { Outcome } from '../../output/format.js';
import { warn } from '../../output/results.js';
import { standardError, standardOutput } from '../../output/standard-streams.js';
import { tuneForEventLoop, tuneForThreads } from '../../v8-tuning.js';
import { closeQuietly, finishRun, type Job } from './finish.js';

const MOST_QUEUED_BYTES = 1 << 20;
const POLL_MS = 50;

export function runOnWorkerThreads(job: Job, options: ParallelOptions): Promise<Outcome> {
  tuneForThreads(options.threads ?? options.workers ?? Infinity);
  let simulation: ParallelSimulation | undefined;
  let canSave = false;
  let isStopping = false;
  const pause = (): void => {
    isStopping = true;
    simulation?.pause();
  };
  const tryPausing = (): boolean => {
    if (canSave) pause();
    return canSave;
  };
  const run = async (signal: AbortSignal): Promise<Outcome> => {
    const started = await ParallelSimulation.start(job.path, {
      ...options,
      ...job.control,
      params: job.params,
      signal,
    });
    simulation = started;
    const { params, warnings, hasStopCondition } = started.file;
    warn(warnings);
    tuneForEventLoop(started);
    const until = job.flags.until ?? started.file.until ?? Infinity;
    const runOptions = {
      until,
      onProgress: job.line.follow(until),
      stopWhen: hasStopCondition ? 'stopWhen' : undefined,
    };
    const isEnding = (): boolean => isStopping || signal.aborted;
    canSave = job.flags.checkpoint !== undefined;
    const report = await job.watch.during(until, pause, () => runAtReadersPace(started, runOptions, isEnding));
    canSave = false;
    const rest = await finishRun(job, report, started, () => started.summaryText());
    signal.throwIfAborted();
    return { params, report, ...rest };
  };
  return abortably(run, tryPausing).finally(() => closeQuietly(simulation));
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
