// Confidence intervals by the method of independent replications, as in Law's "Simulation Modeling and Analysis". For n
// values with sample deviation s, the interval is the mean ± t · s / √n, where t is the quantile of Student's t with n
// − 1 degrees of freedom. That assumes independent and roughly normal values. The same values in the same order give
// the same bits on every version of Node.
import { deviation as deviationOf, fsum } from 'd3-array';
import jStat from 'jstat';
import { exp, log, pow } from '../../../../native-free/math/index.js';

/** A mean with its confidence interval. A figure is null if there are too few values to define it. */
export interface Estimate {
  readonly count: number;
  readonly mean: number | null;
  readonly deviation: number | null;
  readonly low: number | null;
  readonly high: number | null;
}

/** `confidence` is the level of the two-sided interval, such as 0.95. */
export function estimate(values: readonly number[], confidence: number): Estimate {
  const count = values.length;
  if (count < 2) return { count, mean: values[0] ?? null, deviation: null, low: null, high: null };
  // Summing the differences from the first value makes the mean of equal values exactly that value.
  const mean = values[0] + fsum(values, (value) => value - values[0]) / count;
  const deviation = deviationOf(values) as number;
  const halfWidth = (studentQuantile((1 + confidence) / 2, count - 1) * deviation) / Math.sqrt(count);
  return { count, mean, deviation, low: mean - halfWidth, high: mean + halfWidth };
}

/**
 * jStat calls `Math`, whose last bits differ between versions of Node, so the portable functions replace those for the
 * call.
 */
function studentQuantile(probability: number, degrees: number): number {
  const own = Object.getOwnPropertyDescriptors(Math);
  for (const [name, portable] of Object.entries({ exp, log, pow })) Reflect.set(Math, name, portable);
  try {
    return jStat.studentt.inv(probability, degrees);
  } finally {
    Object.defineProperties(Math, own);
  }
}
