// Limits how far a worker may run ahead of GVT, like the moving time window of Sokol and others (1988). This window
// counts transitions and not time, so it means the same in every model, and works within one instant too. It grows
// while the worker loses more by waiting than by rollbacks, and otherwise shrinks. It never changes a result.

const FIRST_SIZE = 512;
/** Beyond these, the undo log no longer fits the caches, and no delay on one machine needs more. */
const LARGEST_SIZE = 1 << 16;
const LARGEST_HISTORY_BYTES = 4 << 20;
/** Undone work also costs the other workers their time, so this many times as much waiting is accepted. */
const WAIT_PER_WASTE = 4;
/** A review at most halves or doubles the size this many times. */
const MOST_DOUBLINGS = 1;
/** The doublings for an imbalance of waiting and waste that is as long as the time since the last review. */
const GAIN = 4;
const LEAST_MS_PER_REVIEW = 0.25;
const WINDOWS_PER_REVIEW = 2;

/** A turn should take between these two times. Each ends with an exchange, and longer ones make more stragglers. */
const SHORT_TURN_MS = 0.1;
const LONG_TURN_MS = 0.3;
const EXCHANGE_MS = 0.002;
/** A round of GVT takes two or three turns, and must end before the window is used up. */
const TURNS_PER_WINDOW = 8;

export class OptimismWindow {
  /** The most transitions that may be uncommitted. */
  size = FIRST_SIZE;
  /** The number of transitions that one turn may execute. */
  transitionsPerTurn = 1;
  private exactSize = FIRST_SIZE + 0.5;
  private throttledSinceMs = NaN;
  // These count from the last review.
  private busyMs = 0.5;
  private waitingMs = 0.5;
  private executed = 0;
  private wastedBefore = 0;

  constructor(private readonly undoLog: { readonly bytes: number }) {
    // The fractions above only tell V8 that these are doubles.
    this.busyMs = this.waitingMs = 0;
  }

  /** For a worker that has been given other models, whose transitions may cost far more. */
  reset(): void {
    this.exactSize = Math.min(this.exactSize, FIRST_SIZE);
    this.size = this.exactSize | 0;
    this.transitionsPerTurn = 1;
  }

  /** For transitions that were undone to end a segment, and not because the window was too large. */
  ignoreUndone(undone: number): void {
    this.wastedBefore += undone;
    this.throttledSinceMs = NaN;
  }

  /** Follows a turn that executed something. `wasted` counts the undone transitions of the whole run. */
  noteTurn(startedMs: number, endedMs: number, executed: number, wasted: number, isThrottled: boolean): void {
    const tookMs = endedMs - startedMs;
    if (startedMs > this.throttledSinceMs) this.waitingMs += startedMs - this.throttledSinceMs;
    this.throttledSinceMs = isThrottled ? endedMs : NaN;
    this.busyMs += tookMs;
    this.executed += executed;
    const isDue =
      this.executed >= WINDOWS_PER_REVIEW * this.size && this.busyMs + this.waitingMs >= LEAST_MS_PER_REVIEW;
    if (isDue) this.review(wasted);
    const wanted =
      tookMs > LONG_TURN_MS
        ? this.transitionsPerTurn >> 1
        : tookMs < SHORT_TURN_MS
          ? 2 * this.transitionsPerTurn
          : this.transitionsPerTurn;
    this.transitionsPerTurn = Math.max(1, Math.min(wanted, (this.size / TURNS_PER_WINDOW) | 0));
    // A small window also costs time by cutting turns short.
    if (this.transitionsPerTurn < wanted) this.waitingMs += EXCHANGE_MS;
  }

  private review(wasted: number): void {
    const wastedMs = (this.busyMs * Math.max(0, wasted - this.wastedBefore)) / this.executed;
    const doublings = (GAIN * (this.waitingMs / WAIT_PER_WASTE - wastedMs)) / (this.busyMs + this.waitingMs);
    const most = this.undoLog.bytes < LARGEST_HISTORY_BYTES ? MOST_DOUBLINGS : 0;
    const size = this.exactSize * 2 ** Math.max(-MOST_DOUBLINGS, Math.min(most, doublings));
    this.exactSize = Math.max(1, Math.min(LARGEST_SIZE, size));
    this.size = this.exactSize | 0;
    this.wastedBefore = wasted;
    this.busyMs = this.waitingMs = this.executed = 0;
  }
}
