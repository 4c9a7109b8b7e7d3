const scratch = new Float64Array(1);

/** Snaps times to whole multiples of a resolution. */
export class TimeGrid {
  /** The resolution as a fraction: 3 * 0.1 is not the double that is written 0.3, but 3 / 10 is. */
  private readonly numerator: number;
  private readonly denominator: number;

  constructor(readonly resolution: number) {
    [this.numerator, this.denominator] = asFraction(resolution);
  }

  /** Rounds `times[index]` to the grid in place, so that no double is passed and boxed. */
  snap(times: Float64Array, index: number): void {
    const ticks = Math.round((times[index] * this.denominator) / this.numerator);
    // Further out, doubles are coarser than the grid, and rounding again could move a time backwards.
    if (ticks < 2 ** 50) times[index] = (ticks * this.numerator) / this.denominator;
  }

  nearest(time: number): number {
    scratch[0] = time;
    this.snap(scratch, 0);
    return scratch[0];
  }

  /** The grid point nearest to `time`, or the next one if that is before `now`. */
  nearestFrom(now: number, time: number): number {
    const nearest = this.nearest(time);
    return nearest >= now ? nearest : this.nearest(nearest + this.resolution);
  }

  /** The grid point that `time` misses only by rounding, or else `time`. */
  correctRounding(time: number): number {
    const nearest = this.nearest(time);
    return Math.abs(nearest - time) <= 1e-6 * this.resolution + 4 * Number.EPSILON * time ? nearest : time;
  }
}

function asFraction(value: number): [number, number] {
  if (isNearlyWhole(1 / value)) return [1, Math.round(1 / value)];
  for (let scale = 1; scale <= 1e15; scale *= 10) {
    if (isNearlyWhole(value * scale)) return [Math.round(value * scale), scale];
  }
  return [value, 1];
}

function isNearlyWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= 4 * Number.EPSILON * value;
}
