// Decides what becomes of a run when nobody can read what it prints any more.
import { existsSync } from 'node:fs';
import { destinationOf } from '../loading/destination.js';
import { FileError } from '../model/errors.js';
import { PROGRESS_INTERVAL_MS } from '../simulation/report.js';
import type { Output } from './output-guard.js';
import { exitOnceOutputIsLost, standardError, standardOutput } from './standard-streams.js';

/** A run without an end time may end by itself, or fill the disk. Nobody can tell which. */
const GRACE_SECONDS = 10;

export class OutputWatch {
  /** For when the run is over. From then on, its own outcome decides the exit status. */
  readonly end: () => void;
  private deadlineMs: number | undefined = undefined;
  private hasStopped = false;
  private readonly savesCheckpoints: boolean;

  /** `printsTo` gets what the model prints. The report goes to standard output. */
  constructor(
    outputs: readonly Output[],
    private readonly printsTo: typeof standardOutput,
  ) {
    this.savesCheckpoints = outputs.some(({ flag }) => flag === '--checkpoint');
    this.end = outputs.every(isPrinted) ? exitOnceOutputIsLost() : () => undefined;
  }

  /** Calls `stop` if the run should not go on. A run that gives timers no turn must call `poll` now and then. */
  async during<Result>(
    until: number,
    stop: () => void,
    run: (poll: () => void) => Result | Promise<Result>,
  ): Promise<Result> {
    const poll = (): void => {
      if (this.lostStream === undefined) return;
      this.deadlineMs ??= performance.now() + this.decideWaitMs(until);
      if (performance.now() < this.deadlineMs) return;
      this.hasStopped = true;
      stop();
    };
    const timer = setInterval(poll, PROGRESS_INTERVAL_MS).unref();
    try {
      return await run(poll);
    } finally {
      clearInterval(timer);
    }
  }

  /** For a run that has paused at this time: the error to end with, if it was stopped from here. */
  errorAt(time: number): Error | undefined {
    if (!this.hasStopped) return undefined;
    const advice = this.savesCheckpoints
      ? ''
      : '. Its traces end there. With --until, it would have gone on to that time';
    return new FileError(`The run was stopped at time ${time}, because ${this.reason}${advice}`);
  }

  private get lostStream(): typeof standardOutput | undefined {
    return [standardOutput, this.printsTo].find(({ loss }) => loss !== undefined);
  }

  private get reason(): string {
    return `${this.lostStream?.name} ${this.lostStream?.loss === 'closed' ? 'was closed' : 'cannot be written'}`;
  }

  private decideWaitMs(until: number): number {
    if (this.savesCheckpoints && standardOutput.loss !== undefined) return 0;
    const hasEnd = until < Infinity;
    // A failure has had its line already.
    if (this.lostStream?.loss === 'closed') {
      const limit = hasEnd ? '' : `, for at most ${GRACE_SECONDS} s since it has no end time`;
      standardError.write(`warning: Although ${this.reason}, the run goes on to finish its files${limit}.\n`);
    }
    return hasEnd ? Infinity : 1000 * GRACE_SECONDS;
  }
}

function isPrinted({ path, holds }: Output): boolean {
  // A folder that the run makes may not be there yet.
  const isThere = path !== undefined && holds === undefined && existsSync(path);
  const destination = isThere ? destinationOf(path) : undefined;
  return destination?.kind === 'descriptor' && destination.descriptor === 1;
}
