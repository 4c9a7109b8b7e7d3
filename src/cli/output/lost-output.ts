// Decides what becomes of a run when nobody can read what it prints any more, as after `| head`. A run with checkpoints
// is saved and stopped. One that has files to finish goes on. Any other ends at once.
import { existsSync } from 'node:fs';
import { FileError } from '../../core/errors.js';
import { destinationOf } from '../../files/writing/destination.js';
import { PROGRESS_INTERVAL_MS, type Report } from '../../simulation/api/report.js';
import type { Output } from './guard.js';
import type { Inputs } from './input-files.js';
import { hasStreamFailed, onStreamLost, standardError, standardOutput } from './standard-streams.js';

/** Watches the standard streams during one run, and applies those rules when one is lost. */
export class OutputWatch {
  private hasStopped = false;
  /** The lost stream for which it has been decided whether the run goes on. */
  private decidedFor: typeof standardOutput | undefined = undefined;

  /** `printsTo` is the stream that gets what the model prints. The report goes to standard output. */
  constructor(
    private readonly outputs: readonly Output[],
    private readonly inputs: Inputs,
    private readonly printsTo: typeof standardOutput,
  ) {}

  /** Watches a run that lets timers fire. Calls `stop` if the run should be saved and not go on. */
  async during<Result>(until: number, stop: () => void, run: () => Promise<Result>): Promise<Result> {
    const savesCheckpoints = this.outputs.some(({ flag }) => flag === '--checkpoint');
    const timer = setInterval(() => {
      if (this.lostStream === undefined) return;
      if (savesCheckpoints && standardOutput.loss !== undefined) {
        this.hasStopped = true;
        return stop();
      }
      void this.exitOrGoOn(until);
    }, PROGRESS_INTERVAL_MS).unref();
    try {
      return await run();
    } finally {
      clearInterval(timer);
    }
  }

  /** Watches a run that blocks the thread. The run must call `poll` now and then, which may `pause` it. */
  async duringBlocking(until: number, pause: () => void, run: (poll: () => void) => Report): Promise<Report> {
    for (;;) {
      const report = run(() => void (this.isUndecided && pause()));
      if (report.stopped !== 'pause' || !this.isUndecided) return report;
      await this.exitOrGoOn(until);
    }
  }

  /** Returns the error to end with, if it was this watch that paused the run at `time`. */
  errorAt(time: number): Error | undefined {
    return this.hasStopped ? new FileError(`The run was stopped at time ${time}, because ${this.reason}`) : undefined;
  }

  private get lostStream(): typeof standardOutput | undefined {
    return [standardOutput, this.printsTo].find(({ loss }) => loss !== undefined);
  }

  private get isUndecided(): boolean {
    return this.lostStream !== undefined && this.lostStream !== this.decidedFor;
  }

  private get reason(): string {
    return `${this.lostStream?.name} ${this.lostStream?.loss === 'closed' ? 'was closed' : 'cannot be written'}`;
  }

  private async exitOrGoOn(until: number): Promise<void> {
    if (!this.isUndecided) return;
    this.decidedFor = this.lostStream;
    if (this.outputs.every(isPrinted)) await exitUnlessModelWrites(this.inputs);
    // A failed write has been reported already.
    if (this.lostStream?.loss !== 'closed') return;
    const advice = until < Infinity ? '' : ' It has no end time, and Ctrl-C stops it.';
    standardError.write(`warning: Although ${this.reason}, the run goes on to finish its files.${advice}\n`);
  }
}

/** Ends a command once nobody reads it, unless the model writes files. Returns a function that cancels this. */
export function exitOnceOutputIsLost(inputs: Inputs): () => void {
  void exitUnlessModelWrites(inputs);
  return onStreamLost(() => void exitUnlessModelWrites(inputs));
}

async function exitUnlessModelWrites(inputs: Inputs): Promise<void> {
  if (standardOutput.loss === undefined) return;
  const { mayWriteFiles } = await import('./input-files.js');
  if (!(await mayWriteFiles(inputs))) process.exit(hasStreamFailed() ? 1 : 0);
}

function isPrinted({ path, holds }: Output): boolean {
  // A folder that the run makes may not be there yet.
  const isThere = path !== undefined && holds === undefined && existsSync(path);
  const destination = isThere ? destinationOf(path) : undefined;
  return destination?.kind === 'descriptor' && destination.descriptor === 1;
}
