/** A run that has fallen further behind gives up the difference, so that it does not rush afterwards. */
const MAX_LAG_MS = 500;

/** Ties simulated time to the wall clock, from now on. */
export class Pacer {
  private anchorMs = performance.now();

  /** `speed` is in units of simulated time to a second. */
  constructor(
    private readonly speed: number,
    private anchorTime: number,
  ) {}

  /** The time that the wall clock stands for, when the run is at `time`. */
  allowedTime(time: number): number {
    if (this.msUntil(time) < -MAX_LAG_MS) {
      this.anchorTime = time;
      this.anchorMs = performance.now() - MAX_LAG_MS;
    }
    return Math.max(time, this.anchorTime + ((performance.now() - this.anchorMs) * this.speed) / 1000);
  }

  msUntil(time: number): number {
    return this.anchorMs + (1000 * (time - this.anchorTime)) / this.speed - performance.now();
  }
}
