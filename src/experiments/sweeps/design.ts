import { UsageError } from '../../core/errors.js';
import type { PortableOptions } from '../../formats/loader/plug-ins.js';
import { demand } from '../../simulation/options/types.js';

export const MOST_POINTS = 100_000;
const MOST_RUNS = 1_000_000;

export type Value = number | boolean | string;
export type Point = Readonly<Record<string, Value>>;

export interface Axis {
  readonly name: string;
  readonly values: readonly Value[];
}

/** All that the results of a sweep depend on. */
export interface Design {
  /** Of the model file. */
  readonly path: string;
  readonly axes: readonly Axis[];
  readonly replications: number;
  readonly until: number | undefined;
  /** The seed is that of each point's first replication. */
  readonly options: PortableOptions & { readonly seed: number };
}

export function checkDesign({ axes, replications, options }: Design): void {
  demand(Number.isInteger(replications) && replications >= 1, '--replications', 'a whole number >= 1', replications);
  const points = axes.reduce((product, { values }) => product * values.length, 1);
  if (points > MOST_POINTS) throw new UsageError(`The grid has ${points} points; the limit is ${MOST_POINTS}`);
  if (points * replications > MOST_RUNS) {
    throw new UsageError(`The sweep has ${points * replications} runs; the limit is ${MOST_RUNS}`);
  }
  demand(Number.isSafeInteger(options.seed + replications), '--seed', 'further below 2^53', options.seed);
}

/** Every combination. The last axis changes fastest. */
export function pointsOf(axes: readonly Axis[]): Point[] {
  return axes.reduce<Point[]>(
    (points, { name, values }) => points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

export function varying(axes: readonly Axis[]): Axis[] {
  return axes.filter(({ values }) => values.length > 1);
}

export function labelOf(point: Point, axes: readonly Axis[]): string {
  return axes.map(({ name }) => `${name}=${point[name]}`).join(' ');
}
