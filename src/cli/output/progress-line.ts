import type { SweepProgress } from '../../experiments/sweeps/sweep.js';
import { PROGRESS_INTERVAL_MS, type Progress } from '../../simulation/api/report.js';
import { flag } from '../options/flags.js';
import { formatCount } from './format.js';
import { standardError } from './standard-streams.js';

export const PROGRESS_FLAG = flag.switch('show progress even if standard error is not a terminal');

const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';
const LONGEST_LOG_GAP_MS = 10_000;

/** Shows progress on standard error: one line that is redrawn on a terminal, and ever rarer lines in a log. */
export class ProgressLine {
  private readonly onTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly isShown: boolean;
  private startedMs = 0;
  private nextLogMs = 0;
  private nextRunsMs = 0;
  private drawn = false;

  /** Progress is shown only on a terminal, unless `always` is set. */
  constructor(always = false) {
    this.isShown = always || this.onTerminal;
  }

  /** Returns the progress callback for a run that starts now. */
  follow(until: number): ((progress: Progress) => void) | undefined {
    this.startedMs = performance.now();
    return this.isShown ? (progress) => this.show(progress, until) : undefined;
  }

  /** Returns the progress callback for a sweep that starts now. */
  followSweep(): ((progress: SweepProgress) => void) | undefined {
    this.startedMs = performance.now();
    return this.isShown ? (progress) => this.showRuns(progress) : undefined;
  }

  /** Shows a text, for work whose progress cannot be measured. */
  note(text: string): void {
    if (this.isShown) this.draw(text, Infinity);
    this.nextLogMs = 0;
  }

  clear(): void {
    if (this.drawn) standardError.write(CLEAR_LINE);
    this.drawn = false;
  }

  private show({ time, transitions }: Progress, until: number): void {
    const elapsedMs = performance.now() - this.startedMs;
    const bar = until > 0 && until < Infinity ? barOf(time / until) : '';
    const speed = formatCount((1000 * transitions) / elapsedMs);
    this.draw(`${bar}time ${Number(time.toPrecision(6))}  ${speed} transitions/s`, elapsedMs);
  }

  private showRuns({ done, resumed, failed, total }: SweepProgress): void {
    const elapsedMs = performance.now() - this.startedMs;
    if (elapsedMs < this.nextRunsMs) return;
    const parts = [`${formatCount(done)} of ${formatCount(total)} runs`];
    if (failed > 0) parts.push(`${formatCount(failed)} failed`);
    if (done > resumed) {
      parts.push(`about ${formatCount(Math.ceil((elapsedMs * (total - done)) / (done - resumed) / 1000))} s left`);
      this.nextRunsMs = elapsedMs + PROGRESS_INTERVAL_MS;
    }
    this.draw(barOf(done / total) + parts.join(', '), elapsedMs);
  }

  private draw(line: string, elapsedMs: number): void {
    if (this.onTerminal) {
      standardError.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      this.drawn = true;
    } else if (elapsedMs >= this.nextLogMs) {
      standardError.write(`${line}\n`);
      this.nextLogMs = elapsedMs + Math.min(elapsedMs / 2, LONGEST_LOG_GAP_MS);
    }
  }
}

function barOf(share: number): string {
  return `[${'#'.repeat(BAR_WIDTH * share).padEnd(BAR_WIDTH, '.')}] ${Math.floor(100 * share)}%  `;
}
