/** The fields of a running sample. A statistic that is not defined yet is NaN, so that it cannot pass for a result. */
export const EMPTY_SAMPLE = { count: 0, mean: NaN, variance: NaN, min: NaN, max: NaN };

/** Adds a value by Welford's method, which stays accurate for values far from 0. */
export function addToSample(sample: typeof EMPTY_SAMPLE, value: number): void {
  const count = ++sample.count;
  if (count === 1) {
    sample.mean = sample.min = sample.max = value;
    return;
  }
  const offset = value - sample.mean;
  const earlierSquares = count === 2 ? 0 : sample.variance * (count - 2);
  sample.mean += offset / count;
  sample.variance = (earlierSquares + offset * (value - sample.mean)) / (count - 1);
  sample.min = Math.min(sample.min, value);
  sample.max = Math.max(sample.max, value);
}
