import { port } from 'warpdevs';

/** Along x, or along y. */
export type Axis = 0 | 1;

export interface Car {
  readonly id: number;
  /** The axis to take at each intersection. It never changes, so copies share it. */
  readonly route: readonly Axis[];
  readonly preferredSpeed: number;
  readonly acceleration: number;
  readonly braking: number;
  readonly departedAt: number;
  /** The intersections that it has passed. */
  passed: number;
  speed: number;
  /** The earliest time at which its speed may change again. */
  steadyUntil: number;
}

/** Asks for the next segment, or withdraws that. `axis` is for an intersection. */
export interface Query {
  readonly car: number;
  readonly axis: Axis;
  readonly withdraws: boolean;
}

export interface Acknowledgement {
  readonly car: number;
  readonly mayGo: boolean;
}

export const NOBODY = -1;

export function copyCar<Held extends Car | null>(car: Held): Held {
  return car && { ...car };
}

/** All else follows from the id. */
export function isSameCar(one: Car | null, other: Car | null): boolean {
  if (one === null || other === null) return one === other;
  const isAsFar = one.id === other.id && one.passed === other.passed && one.departedAt === other.departedAt;
  return isAsFar && one.speed === other.speed && one.steadyUntil === other.steadyUntil;
}

export const carPort = port<Car>({ copy: copyCar });
// Nobody changes these.
export const queryPort = port<Query>({ copy: 'none' });
export const acknowledgementPort = port<Acknowledgement>({ copy: 'none' });
