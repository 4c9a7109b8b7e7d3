import type { CellBlock } from '../core/kernel/routing/cell-block.js';
import type { Bag } from '../core/modelling/behaviour.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import type { CellPosition, Neighbourhood } from './neighbourhood.js';

export const MOST_CELLS = 15_000_000;
/** In the fields of all cells of a space, which is about 4 GB. */
export const MOST_NUMBERS = 500_000_000;
export const MOST_DIMENSIONS = 16;
export const MOST_NEIGHBOURS = 10_000;
/** They are the bits of one word. */
export const MOST_VALUES = 30;

/** Only CD++ models have tuples. */
export type CellValue = number | readonly number[];

/** Proposes values, and returns their delay; or nothing, to leave all as it is. */
export type Rule<Context> = (cell: Context) => number | undefined;

/** The cell that is being evaluated. One object serves all cells of a kernel, and moves from cell to cell. */
export interface CurrentCell extends CellPosition {
  /** The number of the cell in its space. */
  readonly cell: number;
  readonly cellBlock: CellBlock;
  readonly time: number;
  /** The fields of the cell, as the functions of an atomic model see them. */
  readonly s: Record<string, unknown>;
  /** One neighbourhood for each value, in the order of `CellPlan.values`. */
  readonly neighbourhoods: readonly Neighbourhood[];
  /** The new values that the rule proposes. Only those whose bit is set in `proposals` count. */
  readonly proposed: CellValue[];
  proposals: number;
  /** Sends a message on an output in the next step of this instant. */
  send(output: string, message: unknown): void;
}

/** The cells of a space, whether it is written in TypeScript or for CD++. It has been checked. */
export interface CellPlan<Context> {
  readonly name: string;
  readonly shape: readonly number[];
  readonly offsets: readonly (readonly number[])[];
  readonly isWrapped: boolean;
  readonly isInertial: boolean;
  /** Under transport delays: whether a value is no new one if it equals the last that is still to be emitted. */
  readonly skipsPending?: boolean;
  /** A value is a new one if it differs by more than this. */
  readonly quantum: number;
  /** Those that neighbours see: the field of each, and the output at which it is emitted. */
  readonly values: readonly { readonly field: string; readonly output: string }[];
  readonly hasTuples: boolean;
  readonly state: Fields;
  readonly inputs: Readonly<Record<string, Port>>;
  /** Those for `send`. It may name the output of a value too. */
  readonly outputs: Readonly<Record<string, Port>>;
  /** Once for each kernel: what the functions below are given. */
  readonly createContext: (current: CurrentCell) => Context;
  /** Proposes all first values. */
  readonly init: (cell: Context) => void;
  readonly rules: readonly Rule<Context>[];
  /** By cell: an index into `rules`. Without it, all have the first. */
  readonly zones: Uint16Array | undefined;
  /** Instead of the cell's rule, in a step in which it has input. */
  readonly onInput: (cell: Context, inputs: Readonly<Record<string, Bag<unknown>>>) => number | undefined;
}

/** Calls `visit` with each run of cells in the box between two corners, as far as that lies in the space. */
export function forEachInBox(
  shape: readonly number[],
  one: readonly number[],
  other: readonly number[],
  visit: (from: number, to: number) => void,
): void {
  const descend = (axis: number, outer: number): void => {
    const low = Math.max(0, Math.min(one[axis], other[axis]));
    const high = Math.min(shape[axis] - 1, Math.max(one[axis], other[axis]));
    const first = outer * shape[axis];
    if (axis < shape.length - 1) for (let at = low; at <= high; at++) descend(axis + 1, first + at);
    else if (low <= high) visit(first + low, first + high + 1);
  };
  descend(0, 0);
}
