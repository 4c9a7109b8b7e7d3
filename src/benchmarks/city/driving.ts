// How a car moves within a segment. Its speed is constant between changes, which are at least a second apart.
import type { Car } from './messages.js';

export const SEGMENT_METRES = 100;
export const SECONDS_PER_CHANGE = 1;

export type Clearance = 'unknown' | 'go' | 'wait';

/** The speed after its next change. */
export function nextSpeed({ speed, preferredSpeed, acceleration, braking }: Car, clearance: Clearance): number {
  if (clearance === 'go') return Math.min(preferredSpeed, speed + acceleration);
  return clearance === 'wait' ? Math.max(0, speed - braking) : speed;
}

/** If it is told to wait at `now`. */
export function stoppingMetres({ speed, braking, steadyUntil }: Car, now: number): number {
  let metres = speed * Math.max(0, steadyUntil - now);
  for (let slower = speed - braking; slower > 0; slower -= braking) metres += slower * SECONDS_PER_CHANGE;
  return metres;
}
