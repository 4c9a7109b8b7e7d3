import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../../../core/errors.js';
import { isModelRunning } from '../../../core/kernel/kernel.js';
import { warn } from './finish.js';

/**
 * A model on this thread may reject a promise that nothing handles, or end the process. Either would pass for a good
 * run, with the status 0, so each gets a warning.
 */
export async function warnOfSilentFailures<Result>(run: () => Promise<Result>): Promise<Result> {
  let hasWarned = false;
  const onExit = (status: number): void => {
    if (status !== 0 || !isModelRunning()) return;
    warn(['The model ended the process, so there is no report. Use stopWhen to end a run']);
  };
  const onRejection = (error: unknown): void => {
    if (process.listenerCount('unhandledRejection') > 1 || hasWarned) return;
    hasWarned = true;
    warn([`A promise was rejected, and nothing handled it: ${messageOf(error)}`]);
  };
  process.on('exit', onExit).on('unhandledRejection', onRejection);
  try {
    const result = await run();
    // Rejections are reported between two turns of the event loop.
    await setImmediate();
    return result;
  } finally {
    process.off('exit', onExit);
  }
}
