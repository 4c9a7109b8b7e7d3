/** A run that falls further behind than this drops the difference, so that it does not rush to catch up. */
const MAX_LAG_MS = 500;

/** Ties simulated time to the wall clock, starting from the moment of its creation. */
export class Pacer {
  private anchorMs = performance.now();

  /** `speed` is in units of simulated time per second. */
  constructor(
    private readonly speed: number,
    private anchorTime: number,
  ) {}

  /** The simulated time that a run which is at `time` may advance to by now. */
  allowedTime(time: number): number {
    if (this.msUntil(time) < -MAX_LAG_MS) {
      this.anchorTime = time;
      this.anchorMs = performance.now() - MAX_LAG_MS;
    }
    return Math.max(time, this.anchorTime + ((performance.now() - this.anchorMs) * this.speed) / 1000);
  }

  /** How long it is until that simulated time is due. It is negative for a time that is overdue. */
  msUntil(time: number): number {
    return this.anchorMs + (1000 * (time - this.anchorTime)) / this.speed - performance.now();
  }
}
