const TRANSITIONS_PER_PERIOD = 2048;
const LONGEST_PAUSE_IN_PERIODS = 64;
/** Roughly what active memoization adds to each transition, apart from the handling of values. */
const OVERHEAD_MS = 0.0005;
/** Up to this share of the other work, the cost does not matter. */
const NEGLIGIBLE_SHARE = 0.025;

/** Pauses memoization after a period in which it saved less time than it cost. Each such pause in a row is longer. */
export class MemoThrottle {
  isActive = true;
  /** The worker's clock, which is a fake one on a virtual cluster. */
  nowMs = (): number => 0;
  private pauseInPeriods = 1;
  // These cover the present period or pause.
  private executed = 0;
  private busyMs = 0;
  private handlingMs = 0;
  private hitsBefore = 0;

  /** Times the copying or comparing of values, which can take so long that it would pass for heavy transitions. */
  handleValues<Outcome>(work: () => Outcome): Outcome {
    const startedMs = this.nowMs();
    const outcome = work();
    this.handlingMs += this.nowMs() - startedMs;
    return outcome;
  }

  /** Call this between steps, with the transitions and the time since the last call, and the hits of the whole run. */
  note(executed: number, busyMs: number, hits: number): void {
    this.executed += executed;
    this.busyMs += busyMs;
    if (this.executed < TRANSITIONS_PER_PERIOD * (this.isActive ? 1 : this.pauseInPeriods)) return;
    if (this.isActive) {
      const costMs = OVERHEAD_MS * this.executed + this.handlingMs;
      const hitShare = (hits - this.hitsBefore) / this.executed;
      this.isActive = costMs < (this.busyMs - this.handlingMs) * Math.max(hitShare, NEGLIGIBLE_SHARE);
      this.pauseInPeriods = this.isActive ? 1 : Math.min(4 * this.pauseInPeriods, LONGEST_PAUSE_IN_PERIODS);
    } else {
      this.isActive = true;
    }
    this.executed = this.busyMs = this.handlingMs = 0;
    this.hitsBefore = hits;
  }
}
