import { atomic, field, port } from 'warpdevs';
import { checkCount, checkTime } from './checks.js';
import { checkDuration, draw, ONE_UNIT, type Duration } from './durations.js';

/** The message that a {@link Generator} sends. */
export interface Job {
  /** The path of the generator that sent the job. */
  readonly source: string;
  /** The number of the job. Each generator counts from 0. */
  readonly id: number;
  /** The time at which the job was sent. */
  readonly createdAt: number;
}

/**
 * An atomic model that sends a {@link Job} on its output `job` after each interval. Any message on its input `stop`
 * ends it for good. Its field `sent` counts the jobs.
 *
 * - `interval`: the {@link Duration} before each job. A function is also given the job's `id`. The default is 1.
 * - `first`: replaces the first interval, if it is given.
 * - `limit`: the number of jobs after which it stops. The default is `Infinity`.
 */
export const Generator = atomic({
  name: 'Generator',
  params: { interval: ONE_UNIT as Duration<number>, first: undefined as number | undefined, limit: Infinity },
  inputs: { stop: port() },
  outputs: { job: port<Job>() },
  state: { sent: 0, delay: Infinity, rng: field.random() },
  init(s) {
    checkDuration('interval', s.interval);
    checkCount('limit', s.limit, 0);
    if (s.first !== undefined) checkTime('first', s.first);
    if (s.limit > 0) s.delay = s.first ?? draw('interval', s.interval, s.rng, 0);
  },
  timeAdvance: (s) => s.delay,
  output(s, out) {
    out.job({ source: s.path, id: s.sent, createdAt: s.time });
  },
  internal(s) {
    s.sent++;
    s.delay = s.sent < s.limit ? draw('interval', s.interval, s.rng, s.sent) : Infinity;
  },
  external(s) {
    s.delay = Infinity;
  },
});
