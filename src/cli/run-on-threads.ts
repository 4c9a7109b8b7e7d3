import { ParallelSimulation, type ParallelOptions } from '../parallel/index.js';
import { tuneForEventLoop, tuneForThreads } from './engine-flags.js';
import type { Outcome } from './format.js';
import { Interrupted, withCtrlC } from './interruption.js';
import { closeQuietly, warn, windUp, type Job } from './job.js';

export async function runOnThreads(job: Job, options: ParallelOptions): Promise<Outcome> {
  tuneForThreads(options.threads ?? options.workers ?? Infinity);
  const controller = new AbortController();
  const { signal } = controller;
  let simulation: ParallelSimulation | undefined;
  let isRunning = false;
  const stop = (): void => (isRunning && job.flags.checkpoint !== undefined ? simulation?.pause() : controller.abort());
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
      const end = job.until ?? until;
      isRunning = true;
      const report = await started.run({
        until: end,
        onProgress: job.line.follow(end),
        stopWhen: hasStopCondition ? 'stopWhen' : undefined,
      });
      isRunning = false;
      const rest = await windUp(job, report, {
        checkpoint: () => started.checkpoint(),
        summarize: () => started.summaryText(),
        activity: () => started.activity(),
        allocation: () => started.allocation(),
        close: () => started.close(),
      });
      signal.throwIfAborted();
      return { params, report, ...rest };
    });
  } catch (error) {
    throw signal.aborted ? new Interrupted() : error;
  } finally {
    await closeQuietly(simulation);
  }
}
