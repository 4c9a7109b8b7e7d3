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
  try {
    return runInNewContext(
      'work()',
      { work },
      { breakOnSigint: true, displayErrors: false, filename: 'warpdevs:run' },
    ) as Result;
  } catch (error) {
    throw (error as { code?: string } | null)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED' ? new Interrupted() : error;
  }
}

/** Runs asynchronous work that is given a signal, which Ctrl-C aborts. */
export async function abortably<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  try {
    return await withCtrlC(
      () => controller.abort(),
      () => work(controller.signal),
    );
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
