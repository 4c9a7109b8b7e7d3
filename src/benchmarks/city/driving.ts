// How a car moves within a segment. Its speed is constant between changes, which are at least a second apart.
import type { Car } from './messages.js';

export const SEGMENT_METRES = 100;
export const SECONDS_PER_CHANGE = 1;

/** The latest answer of the next segment to a car's query. */
export type Clearance = 'unknown' | 'go' | 'wait';

/** Returns the speed that a car has after its next change of speed. */
export function nextSpeed({ speed, preferredSpeed, acceleration, braking }: Car, clearance: Clearance): number {
  if (clearance === 'go') return Math.min(preferredSpeed, speed + acceleration);
  return clearance === 'wait' ? Math.max(0, speed - braking) : speed;
}

/** Returns how far a car travels before it stands, if it is told to wait at the time `now`. */
export function stoppingMetres({ speed, braking, steadyUntil }: Car, now: number): number {
  let metres = speed * Math.max(0, steadyUntil - now);
  for (let slower = speed - braking; slower > 0; slower -= braking) metres += slower * SECONDS_PER_CHANGE;
  return metres;
}
