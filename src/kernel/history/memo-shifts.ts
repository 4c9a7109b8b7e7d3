const TRANSITIONS_PER_SHIFT = 2048;
const LONGEST_REST_IN_SHIFTS = 64;
/** Roughly what being on duty adds to each transition. */
const OVERHEAD_MS = 0.0005;
/** Beside transitions that take this long, the overhead does not matter. */
const HEAVY_MS = 0.02;

/** Decides when memoization is on duty. After a shift in which it saved less than it cost it rests, each time longer. */
export class MemoShifts {
  isOnDuty = true;
  private restInShifts = 1;
  // Of the present shift or rest.
  private executed = 0;
  private busyMs = 0;
  private hitsBefore = 0;

  /** Between steps, with the transitions and the time since the last call. `hits` are those of the whole run. */
  note(executed: number, busyMs: number, hits: number): void {
    this.executed += executed;
    this.busyMs += busyMs;
    if (this.executed < TRANSITIONS_PER_SHIFT * (this.isOnDuty ? 1 : this.restInShifts)) return;
    if (this.isOnDuty) {
      const meanMs = this.busyMs / this.executed;
      this.isOnDuty = meanMs > HEAVY_MS || meanMs * (hits - this.hitsBefore) > OVERHEAD_MS * this.executed;
      this.restInShifts = this.isOnDuty ? 1 : Math.min(4 * this.restInShifts, LONGEST_REST_IN_SHIFTS);
    } else {
      this.isOnDuty = true;
    }
    this.executed = this.busyMs = 0;
    this.hitsBefore = hits;
  }
}
