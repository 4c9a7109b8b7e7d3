import { atomic, port } from 'warpdevs';
import { checkFinite, checkTime } from './checks.js';
import { addToSample, EMPTY_SAMPLE } from './sample.js';

/**
 * An atomic model that keeps statistics of the numbers on its input `value`. Its state has their `count`, `mean`,
 * `variance`, `min` and `max`. The variance is that of a sample, and a statistic with too few values is NaN.
 *
 * - `warmUp`: numbers that arrive before this time are ignored. The default is 0.
 */
export const Tally = atomic({
  name: 'Tally',
  params: { warmUp: 0 },
  inputs: { value: port.number() },
  state: EMPTY_SAMPLE,
  init: (s) => void checkTime('warmUp', s.warmUp),
  external(s, inputs) {
    if (s.time < s.warmUp) return;
    for (const value of inputs.value) addToSample(s, checkFinite('a value', value));
  },
});
