// The design of a sweep: a full factorial grid of parameter values, with a number of replications at each point.
import { UsageError } from '../../core/errors.js';
import { demand } from '../../simulation/options/checks.js';
import type { PortableOptions } from '../../simulation/options/types.js';

export const MOST_POINTS = 100_000;
const MOST_RUNS = 1_000_000;

export type Value = number | boolean | string;
/** One combination of parameter values, by the name of the parameter. */
export type Point = Readonly<Record<string, Value>>;

/** A parameter, and the values that it takes. */
export interface Axis {
  readonly name: string;
  readonly values: readonly Value[];
}

/** Everything that the results of a sweep depend on, apart from the content of the model's files. */
export interface Design {
  /** The path of the model file. */
  readonly path: string;
  readonly axes: readonly Axis[];
  readonly replications: number;
  readonly until: number | undefined;
  /** Replication `n` of every point uses the seed `seed + n`, counting from 0. */
  readonly options: PortableOptions & { readonly seed: number };
}

/** Throws if the design is too large, or if its replications or seeds are out of range. */
export function checkDesign({ axes, replications, options }: Design): void {
  demand(Number.isInteger(replications) && replications >= 1, '--replications', 'a whole number >= 1', replications);
  const points = axes.reduce((product, { values }) => product * values.length, 1);
  if (points > MOST_POINTS) throw new UsageError(`The grid has ${points} points; the limit is ${MOST_POINTS}`);
  if (points * replications > MOST_RUNS) {
    throw new UsageError(`The sweep has ${points * replications} runs; the limit is ${MOST_RUNS}`);
  }
  demand(Number.isSafeInteger(options.seed + replications), '--seed', 'further below 2^53', options.seed);
}

/** Lists every combination of values. The last axis changes fastest. */
export function pointsOf(axes: readonly Axis[]): Point[] {
  return axes.reduce<Point[]>(
    (points, { name, values }) => points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

/** The axes that have more than one value. */
export function varying(axes: readonly Axis[]): Axis[] {
  return axes.filter(({ values }) => values.length > 1);
}

/** Describes a point by its values on the given axes, such as `load=0.5 servers=2`. */
export function labelOf(point: Point, axes: readonly Axis[]): string {
  return axes.map(({ name }) => `${name}=${point[name]}`).join(' ');
}
