import { port } from 'warpdevs';

/** The direction of a road: 0 is along x, and 1 is along y. */
export type Axis = 0 | 1;

export interface Car {
  readonly id: number;
  /** The axis to take at each intersection. It never changes, so copies share it. */
  readonly route: readonly Axis[];
  readonly preferredSpeed: number;
  readonly acceleration: number;
  readonly braking: number;
  readonly departedAt: number;
  /** The number of intersections that the car has passed. */
  passed: number;
  speed: number;
  /** The earliest time at which its speed may change again. */
  steadyUntil: number;
}

/**
 * Asks for room in the next segment, or withdraws that request. `axis` tells an intersection where the car will turn.
 */
export interface Query {
  readonly car: number;
  readonly axis: Axis;
  readonly withdraws: boolean;
}

/** The answer to a query. */
export interface Acknowledgement {
  readonly car: number;
  readonly mayGo: boolean;
}

/** Takes the place of a car's id where there is no car. */
export const NOBODY = -1;

export function copyCar<Held extends Car | null>(car: Held): Held {
  return car && { ...car };
}

/** Compares two cars. The properties that it leaves out follow from the id. */
export function isSameCar(one: Car | null, other: Car | null): boolean {
  if (one === null || other === null) return one === other;
  const isAsFar = one.id === other.id && one.passed === other.passed && one.departedAt === other.departedAt;
  return isAsFar && one.speed === other.speed && one.steadyUntil === other.steadyUntil;
}

export const carPort = port<Car>({ copy: copyCar });
// Queries and answers are never changed, so they need no copy.
export const queryPort = port<Query>({ copy: 'none' });
export const acknowledgementPort = port<Acknowledgement>({ copy: 'none' });
