// Names the model that takes the most time, if repeated timings bear that out. A pause for the compiler, the garbage
// collector or another process only ever adds time, and meets another model in each run, so each model's least counts.
import { greatest, median, sum } from 'd3-array';

export const LEAST_TIMINGS = 3;
/** Less than this can be code that ran too seldom to be compiled. */
const LEAST_SECONDS = 0.001;
/** Models that are alike differ by less. */
const LEAST_LEAD = 1.5;

/** Of one run, by path: the seconds in transitions. */
export type Timing = ReadonlyMap<string, number>;

export interface HeaviestModel {
  readonly path: string;
  readonly share: number;
}

export function heaviestModel(timings: readonly Timing[]): HeaviestModel | undefined {
  if (timings.length < LEAST_TIMINGS) return undefined;
  const models = Array.from(timings[0].keys(), (path) => {
    const seconds = timings.map((timing) => timing.get(path) ?? 0);
    return { path, least: Math.min(...seconds), typical: median(seconds) as number };
  });
  const heaviest = greatest(models, ({ least }) => least);
  if (heaviest === undefined || heaviest.least < LEAST_SECONDS) return undefined;
  if (models.some((other) => other !== heaviest && LEAST_LEAD * other.typical > heaviest.least)) return undefined;
  return { path: heaviest.path, share: heaviest.least / sum(models, ({ least }) => least) };
}
