import { atomic, port, type States } from 'warpdevs';
import { checkFinite, checkTime } from './checks.js';

/** The level that has held from the time `since`, and the statistics of the `span` of time before that. */
const EMPTY_HISTORY = {
  level: 0,
  since: 0,
  span: 0,
  pastMean: 0,
  pastSquares: 0,
  pastMin: Infinity,
  pastMax: -Infinity,
};

/**
 * An atomic model that follows a level, such as the length of a queue, on its input `level`. Read its statistics with
 * {@link levelStatistics}.
 *
 * - `warmUp`: the time from which the statistics count. The default is 0.
 * - `initial`: the level until the first input. The default is 0.
 */
export const TimeWeightedTally = atomic({
  name: 'TimeWeightedTally',
  params: { warmUp: 0, initial: 0 },
  inputs: { level: port.number() },
  state: EMPTY_HISTORY,
  init(s) {
    s.level = checkFinite('initial', s.initial);
    s.since = Math.max(s.time, checkTime('warmUp', s.warmUp));
  },
  external(s, inputs) {
    holdUntil(s, s.time);
    s.level = checkFinite('a level', inputs.level.at(-1));
  },
});

/**
 * Returns the time-weighted statistics of a {@link TimeWeightedTally}, from the end of its warm-up to the current time.
 * A level that lasted no time does not count, and all four are NaN if no time has passed.
 *
 * @param run - A simulation on this thread, or the argument of a model file's `summary`.
 * @param path - The dotted path of the tally.
 * @throws A `ModelError` if the model at `path` is not a `TimeWeightedTally`.
 */
export function levelStatistics(run: States, path: string): Record<'mean' | 'variance' | 'min' | 'max', number> {
  const history = run.stateOf(path, TimeWeightedTally);
  holdUntil(history, run.time);
  const { span, pastMean, pastSquares, pastMin, pastMax } = history;
  if (span === 0) return { mean: NaN, variance: NaN, min: NaN, max: NaN };
  return { mean: pastMean, variance: pastSquares / span, min: pastMin, max: pastMax };
}

/** Adds the current level to the statistics, weighted by how long it has held at `time`. */
function holdUntil(history: typeof EMPTY_HISTORY, time: number): void {
  const { level, since, pastMean } = history;
  if (time <= since) return;
  const weight = time - since;
  history.since = time;
  history.span += weight;
  history.pastMean += (level - pastMean) * (weight / history.span);
  history.pastSquares += weight * (level - pastMean) * (level - history.pastMean);
  history.pastMin = Math.min(history.pastMin, level);
  history.pastMax = Math.max(history.pastMax, level);
}
