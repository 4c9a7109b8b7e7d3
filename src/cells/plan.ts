// The description of a cell space that `CellRunner` follows. `cellSpace` makes one from its options, and the reader of
// CD++ models makes one from a file.
import type { CellBlock } from '../core/kernel/routing/cell-block.js';
import type { Bag } from '../core/modelling/behaviour.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import type { CellPosition, Neighbourhood } from './neighbourhood.js';

export const MOST_CELLS = 15_000_000;
/** The limit on the fields of all cells of a space together, which take about 4 GB then. */
export const MOST_NUMBERS = 500_000_000;
export const MOST_DIMENSIONS = 16;
export const MOST_NEIGHBOURS = 10_000;
/** A set of a cell's values is kept as the bits of one small integer. */
export const MOST_VALUES = 30;

/** A value that neighbours see. Only CD++ models have tuples. */
export type CellValue = number | readonly number[];

/** The local computing function of Cell-DEVS. It proposes values and returns their delay, or else changes nothing. */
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

/** A checked description of the cells of a space. `Context` is the type of the object that its functions are given. */
export interface CellPlan<Context> {
  readonly name: string;
  readonly shape: readonly number[];
  readonly offsets: readonly (readonly number[])[];
  readonly isWrapped: boolean;
  readonly isInertial: boolean;
  /** Under transport delays, this drops a proposed value that equals the last one still waiting to be emitted. */
  readonly skipsPending?: boolean;
  /** A proposed value counts as a change only if it differs by more than this. */
  readonly quantum: number;
  /** For each value that neighbours see, this names its field, and the output at which it is emitted. */
  readonly values: readonly { readonly field: string; readonly output: string }[];
  readonly hasTuples: boolean;
  readonly state: Fields;
  readonly inputs: Readonly<Record<string, Port>>;
  /** The outputs that `send` can use. The output of a value may be among them. */
  readonly outputs: Readonly<Record<string, Port>>;
  /** Creates the object that the functions below are given. It is called once for each kernel. */
  readonly createContext: (current: CurrentCell) => Context;
  /** Proposes the initial value of every value. */
  readonly init: (cell: Context) => void;
  readonly rules: readonly Rule<Context>[];
  /** For each cell, this has an index into `rules`. Without it, all cells have the first rule. */
  readonly zones: Uint16Array | undefined;
  /** Runs instead of the cell's rule in a step in which the cell has input. */
  readonly onInput: (cell: Context, inputs: Readonly<Record<string, Bag<unknown>>>) => number | undefined;
}

/**
 * Calls `visit` with each range of consecutive cells in the box between two corners, clipped to the space. A range does
 * not include its end.
 */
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
