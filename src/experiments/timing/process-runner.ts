import { spawnSync } from 'node:child_process';
import { ModelError, UsageError } from '../../core/errors.js';
import type { ParallelReport } from '../../parallel.js';
import type { Report } from '../../simulation/api/report.js';

/** What `warpdevs run --json` prints. */
export type RunReport = Report & Partial<Pick<ParallelReport, 'parallel'>>;

/** The limit on a run's output, which is only its report. That may be large, since it includes the model's summary. */
const MOST_BYTES = 1 << 28;

/** A run took too long, and was stopped or dropped. */
export class TimeLimitError extends Error {}

/** Runs one model, each time in a fresh process, so that no run benefits from code that V8 compiled for another. */
export class ProcessRunner {
  /** `command` has the arguments of `node` that all runs share. `onRun` is called before each run. */
  constructor(
    readonly command: readonly string[],
    private readonly onRun: (flags: readonly string[]) => void,
  ) {}

  /** Returns a runner that also passes these flags to Node itself. */
  withNodeFlags(flags: readonly string[]): ProcessRunner {
    return new ProcessRunner([...flags, ...this.command], this.onRun);
  }

  /** Runs the model with additional flags, and waits for its report. An error of the run is thrown again here. */
  run(flags: readonly string[], limitSeconds?: number): RunReport {
    this.onRun(flags);
    const { status, signal, stdout, stderr, error } = spawnSync(
      process.execPath,
      [...this.command, ...flags, '--json'],
      {
        encoding: 'utf8',
        maxBuffer: MOST_BYTES,
        killSignal: 'SIGKILL',
        timeout: limitSeconds === undefined ? undefined : Math.ceil(1000 * limitSeconds),
      },
    );
    if (status === 0) return JSON.parse(stdout) as RunReport;
    if (error !== undefined && 'code' in error && error.code === 'ETIMEDOUT') throw new TimeLimitError();
    const message =
      [...stderr.matchAll(/^error: (.*)/gm)].at(-1)?.[1] ?? `The run ended with ${signal ?? `status ${status}`}`;
    throw new (status === 2 ? UsageError : ModelError)(error?.message ?? message);
  }
}
