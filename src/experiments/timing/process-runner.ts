import { spawnSync } from 'node:child_process';
import { ModelError, UsageError } from '../../core/errors.js';
import type { ParallelReport } from '../../parallel.js';
import type { Report } from '../../simulation/api/report.js';

export type RunReport = Report & Partial<Pick<ParallelReport, 'parallel'>>;

/** For the report, whose summary may be large. What the model prints is dropped by the process that runs it. */
const MOST_BYTES = 1 << 28;

export class TimeLimitError extends Error {}

/** Runs one model, each time in a fresh process, so that no run meets code that V8 has compiled for another. */
export class ProcessRunner {
  /** `command` is what follows `node`, up to and with the model's own flags. */
  constructor(
    readonly command: readonly string[],
    private readonly onRun: (flags: readonly string[]) => void,
  ) {}

  withNodeFlags(flags: readonly string[]): ProcessRunner {
    return new ProcessRunner([...flags, ...this.command], this.onRun);
  }

  run(flags: readonly string[], limitSeconds?: number): RunReport {
    this.onRun(flags);
    const { status, signal, stdout, stderr, error } = spawnSync(
      process.execPath,
      [...this.command, ...flags, '--json'],
      {
        ...{ encoding: 'utf8', maxBuffer: MOST_BYTES, killSignal: 'SIGKILL' },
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
