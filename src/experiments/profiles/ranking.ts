// Ranks timed candidates. One is measurably faster than another if the one-sided Mann–Whitney U test says so, in its
// normal approximation with a continuity correction, and if their medians also differ by a minimum ratio. Ranks and
// medians are used because a run that another process disturbed hardly moves them. Candidates that cannot be told apart
// share a place, so noise alone seldom yields a winner.
import { sum } from 'd3-array';
import type { TimedCandidate } from './candidate-timing.js';

/** The z score that U must reach. Chance gets this far about once in a hundred times. */
const LEAST_SCORE = 2.25;
/**
 * The least ratio of the medians. It is higher on a busy machine, where whole stretches of runs are slow, which the
 * test alone would take for a real difference.
 */
const LEAST_RATIO = { quiet: 1.03, busy: 1.5 };

export interface RankedResult extends TimedCandidate {
  /** One more than the number of candidates that are measurably faster. A candidate with a problem has no place. */
  readonly place?: number;
  /** Whether no candidate is measurably faster. */
  readonly tiesWithBest: boolean;
}

/** Sorts the candidates by place, with those that have a problem last. `isBusy` says whether the machine was busy. */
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
  // U counts the pairs of samples in which `one` is faster. A tie counts as a half.
  const wins = sum(one.samples, (own) => sum(other.samples, (theirs) => (Math.sign(theirs - own) + 1) / 2));
  const pairs = one.samples.length * other.samples.length;
  const deviation = Math.sqrt((pairs * (one.samples.length + other.samples.length + 1)) / 12);
  return (wins - pairs / 2 - 0.5) / deviation >= LEAST_SCORE;
}
