import type { Column } from '../core/field-types/field-type.js';
import { OUTSIDE, type Lattice } from '../core/modelling/composition/lattice.js';

/** If the bounding box of the offsets has more places than this, an offset is looked up in a map and not in a table. */
const LARGEST_TABLE = 1 << 16;

/** Says where the data of the cell that is being evaluated is. */
export interface CellPosition {
  /** The cell's row in the columns of the state. */
  row: number;
  /** Where the cell's distances start in the tables of the lattice. */
  start: number;
}

/**
 * One value of a cell and of its neighbours, as each of them last emitted it. A rule finds it on `cell`, under the name
 * of the value. Beyond a border that does not wrap, the value is NaN.
 */
export class Neighbourhood {
  /** The number of neighbours. */
  readonly length: number;
  /** @internal */
  readonly column: Float64Array;
  private readonly distances: Int32Array;

  /** @internal */
  constructor(
    column: Column,
    lattice: Lattice,
    private readonly position: CellPosition,
    private readonly index: OffsetIndex,
  ) {
    this.column = column as Float64Array;
    this.length = lattice.offsets.length;
    this.distances = lattice.neighbours;
  }

  /** The value of the cell itself. */
  get own(): number {
    return this.column[this.position.row];
  }

  /**
   * Returns the value of a neighbour by its index in the list of neighbours. Throws a `RangeError` if there is none.
   */
  neighbour(place: number): number {
    if (!(place >= 0 && place < this.length)) throw new RangeError(`there is no neighbour number ${place}`);
    const distance = this.distances[this.position.start + place];
    return distance === OUTSIDE ? NaN : this.column[this.position.row + distance];
  }

  /**
   * Returns the value at an offset from the cell, which has one number for each dimension. Throws a `RangeError` if the
   * offset is neither a neighbour nor the cell itself.
   */
  at(first: number, second?: number, third?: number, ...more: number[]): number {
    const place = this.index.placeOf(first, second, third, more);
    return place < 0 ? this.own : this.neighbour(place);
  }

  /**
   * Counts the neighbours whose value is within `tolerance` of `value`. The default is 0, and NaN can be counted too.
   */
  count(value: number, tolerance = 0): number {
    if (value - value !== 0) return this.countExactly(value);
    const { column, distances } = this;
    const { row, start } = this.position;
    let count = 0;
    for (let at = start | 0, end = (start + this.length) | 0; at < end; at++) {
      const distance = distances[at];
      if (distance !== OUTSIDE) count = (count + +(Math.abs(column[(row + distance) | 0] - value) <= tolerance)) | 0;
    }
    return count;
  }

  /** Adds up the values of the neighbours, leaving out NaN. */
  sum(): number {
    const { column, distances } = this;
    const { row, start } = this.position;
    let sum = 0;
    for (let at = start, end = start + this.length; at < end; at++) {
      const distance = distances[at];
      if (distance !== OUTSIDE) sum += column[(row + distance) | 0] || 0;
    }
    return sum;
  }

  /** Counts NaN or an infinity, whose difference from itself is NaN and so within no tolerance. */
  private countExactly(value: number): number {
    let count = 0;
    for (let place = 0; place < this.length; place++) count += +Object.is(this.neighbour(place), value);
    return count;
  }
}

/** Finds the index of an offset in the list of neighbours. */
export class OffsetIndex {
  private readonly reaches: Int32Array;
  private readonly table: Int32Array | undefined;
  private readonly places: Map<string, number>;
  private readonly dimensions: number;

  constructor({ offsets, shape }: Lattice) {
    this.dimensions = shape.length;
    this.places = new Map([
      [shape.map(() => 0).join(), -1],
      ...offsets.map((offset, place) => [offset.join(), place] as const),
    ]);
    this.reaches = Int32Array.from([0, 1, 2], (axis) =>
      offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis] ?? 0)), 0),
    );
    const size = this.reaches.reduce((product, reach) => product * (2 * reach + 1), 1);
    this.table = shape.length <= 3 && size <= LARGEST_TABLE ? new Int32Array(size).fill(-1) : undefined;
    offsets.forEach(([first, second = 0, third = 0], place) =>
      this.table?.fill(place, this.keyOf(first, second, third), this.keyOf(first, second, third) + 1),
    );
  }

  /** Returns the index, or -1 for the cell itself if it is not listed. Throws for any other offset. */
  placeOf(first: number, second: number | undefined, third: number | undefined, more: readonly number[]): number {
    const given = 1 + +(second !== undefined) + +(third !== undefined) + more.length;
    const place =
      this.table !== undefined && given === this.dimensions
        ? this.table[this.keyOf(first, second ?? 0, third ?? 0)]
        : -1;
    return place >= 0 ? place : this.lookUp([first, second, third, ...more].slice(0, given).join());
  }

  /** Returns the offset's index in `table`, which is past the end for an offset outside the bounding box. */
  private keyOf(first: number, second: number, third: number): number {
    const { reaches } = this;
    const isInside = Math.abs(first) <= reaches[0] && Math.abs(second) <= reaches[1] && Math.abs(third) <= reaches[2];
    return isInside && (first | 0) === first && (second | 0) === second && (third | 0) === third
      ? ((first + reaches[0]) * (2 * reaches[1] + 1) + second + reaches[1]) * (2 * reaches[2] + 1) + third + reaches[2]
      : LARGEST_TABLE;
  }

  private lookUp(offset: string): number {
    const place = this.places.get(offset);
    if (place === undefined) throw new RangeError(`the offset (${offset}) is not among the neighbours`);
    return place;
  }
}
