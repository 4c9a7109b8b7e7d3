import { atomic, field, port } from 'warpdevs';
import { checkCount, checkFinite, checkTime } from './checks.js';
import type { Job } from './generator.js';
import { addToSample, EMPTY_SAMPLE } from './sample.js';

/**
 * An atomic model that takes finished jobs on its input `job`, and keeps statistics of their time in the system. Its
 * state has `count`, `mean`, `variance`, `min` and `max`, as that of a {@link Tally} does.
 *
 * - `warmUp`: jobs that arrive before this time are ignored. The default is 0.
 * - `keep`: how many of the latest jobs the field `kept` holds, each as `{ time, job }`. The default is 0.
 */
export const Collector = atomic({
  name: 'Collector',
  params: { warmUp: 0, keep: 0 },
  inputs: { job: port<Job>() },
  state: { ...EMPTY_SAMPLE, kept: field.value<{ time: number; job: Job }[]>(() => []) },
  init(s) {
    checkTime('warmUp', s.warmUp);
    checkCount('keep', s.keep, 0);
  },
  external(s, inputs) {
    if (s.time < s.warmUp) return;
    for (const job of inputs.job) {
      addToSample(s, s.time - checkFinite("a job's createdAt", job?.createdAt));
      if (s.keep > 0 && s.kept.push({ time: s.time, job }) > s.keep) s.kept.shift();
    }
  },
});
