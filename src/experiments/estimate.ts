import { deviation as deviationOf, fsum } from 'd3-array';
import jStat from 'jstat';

/** A mean with its confidence interval. What too few values leave undefined is null. */
export interface Estimate {
  readonly count: number;
  readonly mean: number | null;
  readonly deviation: number | null;
  readonly low: number | null;
  readonly high: number | null;
}

/** By Student's t. */
export function estimate(values: readonly number[], confidence: number): Estimate {
  const count = values.length;
  if (count < 2) return { count, mean: values[0] ?? null, deviation: null, low: null, high: null };
  // Summing offsets gives equal values exactly their own mean.
  const mean = values[0] + fsum(values, (value) => value - values[0]) / count;
  const deviation = deviationOf(values) as number;
  const halfWidth = (jStat.studentt.inv((1 + confidence) / 2, count - 1) * deviation) / Math.sqrt(count);
  return { count, mean, deviation, low: mean - halfWidth, high: mean + halfWidth };
}
