import { atomic, field, port } from 'warpdevs';
import { checkCount, checkTime } from './checks.js';
import { checkDuration, draw, ONE_UNIT, type Duration } from './durations.js';

export interface Job {
  /** The path of its generator. */
  readonly source: string;
  /** From 0, for each generator. */
  readonly id: number;
  readonly createdAt: number;
}

/** Sends a job after each interval, until it reaches its limit or is stopped. */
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
