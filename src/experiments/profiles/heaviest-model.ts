// Names the model that takes the most time, if repeated timings bear that out. A pause for the compiler, the garbage
// collector or another process only ever adds time, and hits a different model in each run. So a model is judged by its
// least time, and is named only if that is well above the median time of every other model.
import { greatest, median, sum } from 'd3-array';

export const LEAST_TIMINGS = 3;
/** A model with less time than this is not named, since its code may just have run too seldom to be optimised. */
const LEAST_SECONDS = 0.001;
/** The factor by which the heaviest model must lead. Models that do equal work differ by less. */
const LEAST_LEAD = 1.5;

/** The seconds that each model spent in its transitions during one run, by the model's path. */
export type Timing = ReadonlyMap<string, number>;

export interface HeaviestModel {
  readonly path: string;
  /** Its share of the time of all models. */
  readonly share: number;
}

/** Returns undefined if no model stands out, or if there are too few timings to tell. */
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
