// The ways in which a command takes Ctrl-C.
import { runInNewContext } from 'node:vm';

/** Ends a command after Ctrl-C, with the exit status 130. */
export class Interrupted extends Error {
  constructor() {
    super('Interrupted');
  }
}

/** Runs synchronous work that Ctrl-C can break off, even if a model's function never returns. */
export function interruptibly<Result>(work: () => Result): Result {
  const options = { breakOnSigint: true, displayErrors: false, filename: 'warpdevs:run' };
  try {
    return runInNewContext('work()', { work }, options) as Result;
  } catch (error) {
    throw (error as { code?: string } | null)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED' ? new Interrupted() : error;
  }
}

/** Runs asynchronous work with a signal that Ctrl-C aborts, unless `tryPausing` has dealt with it. */
export async function abortably<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
  tryPausing?: () => boolean,
): Promise<Result> {
  const controller = new AbortController();
  const stop = (): void => (tryPausing?.() === true ? undefined : controller.abort());
  try {
    return await withCtrlC(stop, () => work(controller.signal));
  } catch (error) {
    throw controller.signal.aborted ? new Interrupted() : error;
  }
}

/** Runs asynchronous work, and calls `stop` on Ctrl-C. A second one ends the process outright. */
export async function withCtrlC<Result>(stop: () => void, work: () => Promise<Result>): Promise<Result> {
  process.once('SIGINT', stop);
  try {
    return await work();
  } finally {
    process.off('SIGINT', stop);
  }
}

/** Resolves on Ctrl-C or SIGTERM, for a command that serves until then. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => process.once('SIGINT', () => resolve()).once('SIGTERM', () => resolve()));
}
