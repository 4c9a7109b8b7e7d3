// Turns timed runs into places. It goes by medians and ranks, which a run that met another process hardly moves.
import { sum } from 'd3-array';
import type { TimedCandidate } from './candidate-timing.js';

/** Of Mann and Whitney's U, in standard deviations. Chance gets this far about once in a hundred times. */
const LEAST_SCORE = 2.25;
/** Of the medians. On a busy machine, whole stretches of runs are slow, which the ranks alone would take for a lead. */
const LEAST_RATIO = { quiet: 1.03, busy: 1.5 };

export interface RankedResult extends TimedCandidate {
  /** One more than the number of those that are measurably faster. One with a problem has none. */
  readonly place?: number;
  /** Whether none is measurably faster. */
  readonly tiesWithBest: boolean;
}

/** The fastest first, and those with a problem last. */
export function rankResults(results: readonly TimedCandidate[], isBusy: boolean): RankedResult[] {
  const timed = results.filter(({ problem }) => problem === undefined);
  timed.sort((one, other) => (one.medianSeconds ?? 0) - (other.medianSeconds ?? 0));
  const ratio = LEAST_RATIO[isBusy ? 'busy' : 'quiet'];
  const placed = timed.map((result) => {
    const place = 1 + timed.filter((other) => isMeasurablyFaster(other, result, ratio)).length;
    return { ...result, place, tiesWithBest: place === 1 };
  });
  placed.sort((one, other) => one.place - other.place);
  const others = results.filter((result) => !timed.includes(result));
  return [...placed, ...others.map((result) => ({ ...result, tiesWithBest: false }))];
}

function isMeasurablyFaster(one: TimedCandidate, other: TimedCandidate, leastRatio: number): boolean {
  if (!((other.medianSeconds ?? 0) >= leastRatio * (one.medianSeconds ?? 0))) return false;
  const wins = sum(one.samples, (own) => sum(other.samples, (theirs) => (Math.sign(theirs - own) + 1) / 2));
  const pairs = one.samples.length * other.samples.length;
  const deviation = Math.sqrt((pairs * (one.samples.length + other.samples.length + 1)) / 12);
  return (wins - pairs / 2 - 0.5) / deviation >= LEAST_SCORE;
}
