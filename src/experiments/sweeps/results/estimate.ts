import { deviation as deviationOf, fsum } from 'd3-array';
import jStat from 'jstat';
import { exp, log, pow } from '../../../../native-free/math/index.js';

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
  const halfWidth = (studentQuantile((1 + confidence) / 2, count - 1) * deviation) / Math.sqrt(count);
  return { count, mean, deviation, low: mean - halfWidth, high: mean + halfWidth };
}

/** jStat calls `Math`, whose last bits differ between versions of Node, so it is lent the portable functions. */
function studentQuantile(probability: number, degrees: number): number {
  const own = Object.getOwnPropertyDescriptors(Math);
  for (const [name, portable] of Object.entries({ exp, log, pow })) Reflect.set(Math, name, portable);
  try {
    return jStat.studentt.inv(probability, degrees);
  } finally {
    Object.defineProperties(Math, own);
  }
}
