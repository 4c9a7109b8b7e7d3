import { atomic, port } from 'warpdevs';
import { checkFinite, checkTime } from './checks.js';
import { addToSample, EMPTY_SAMPLE } from './sample.js';

/** Keeps statistics of the numbers that reach it from `warmUp` on. */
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
