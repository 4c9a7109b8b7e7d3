import type { RandomStream } from 'warpdevs';
import { checkTime } from './checks.js';

/** A fixed time, or a function that draws one. The function must depend on its arguments alone. */
export type Duration<Subject = unknown> = number | ((rng: RandomStream, subject: Subject) => number);

/** A default that is a number would refuse functions. */
export const ONE_UNIT: Duration = () => 1;

export function checkDuration(name: string, duration: Duration<never>): void {
  if (typeof duration !== 'function') checkTime(name, duration);
}

export function draw<Subject>(name: string, duration: Duration<Subject>, rng: RandomStream, subject: Subject): number {
  return typeof duration === 'function' ? checkTime(`what ${name} returns`, duration(rng, subject)) : duration;
}
