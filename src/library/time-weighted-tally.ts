import { atomic, port, type States } from 'warpdevs';
import { checkFinite, checkTime } from './checks.js';

/** The past up to `since`, and the level that has held from then on. */
const EMPTY_HISTORY = {
  level: 0,
  since: 0,
  span: 0,
  pastMean: 0,
  pastSquares: 0,
  pastMin: Infinity,
  pastMax: -Infinity,
};

/** Follows a level, such as the length of a queue. Read it with `levelStatistics`. */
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

/** Of a `TimeWeightedTally`, from its warm-up to the clock. Levels that lasted no time do not count. */
export function levelStatistics(run: States, path: string): Record<'mean' | 'variance' | 'min' | 'max', number> {
  const history = run.stateOf(path, TimeWeightedTally);
  holdUntil(history, run.time);
  const { span, pastMean, pastSquares, pastMin, pastMax } = history;
  if (span === 0) return { mean: NaN, variance: NaN, min: NaN, max: NaN };
  return { mean: pastMean, variance: pastSquares / span, min: pastMin, max: pastMax };
}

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
