import type { RandomStream } from 'warpdevs';
import { checkTime } from './checks.js';

/**
 * A fixed time, or a function that draws one from the model's random stream. The function must depend only on its
 * arguments, of which the second says what the time is for.
 */
export type Duration<Subject = unknown> = number | ((rng: RandomStream, subject: Subject) => number);

/** The default duration is a function, because a parameter whose default is a number accepts only numbers. */
export const ONE_UNIT: Duration = () => 1;

export function checkDuration(name: string, duration: Duration<never>): void {
  if (typeof duration !== 'function') checkTime(name, duration);
}

/** Returns the time that a duration gives. `name` is that of the parameter, for an error message. */
export function draw<Subject>(name: string, duration: Duration<Subject>, rng: RandomStream, subject: Subject): number {
  return typeof duration === 'function' ? checkTime(`what ${name} returns`, duration(rng, subject)) : duration;
}
