import type { Column } from '../core/field-types/field-type.js';
import { OUTSIDE, type Lattice } from '../core/modelling/composition/lattice.js';

/** Beyond this many places in the box round all offsets, they are looked up in a map. */
const LARGEST_TABLE = 1 << 16;

/** Where the cell that is being evaluated stands. */
export interface CellPosition {
  row: number;
  /** Of its row in the lattice's tables. */
  start: number;
}

/** One value of a cell and its neighbours, as they last emitted it. Beyond a border that does not wrap, it is NaN. */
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

  get own(): number {
    return this.column[this.position.row];
  }

  /** By its place in the list of neighbours. */
  neighbour(place: number): number {
    if (!(place >= 0 && place < this.length)) throw new RangeError(`there is no neighbour number ${place}`);
    const distance = this.distances[this.position.start + place];
    return distance === OUTSIDE ? NaN : this.column[this.position.row + distance];
  }

  /** By its offset, with one number for each dimension. */
  at(first: number, second?: number, third?: number, ...more: number[]): number {
    const place = this.index.placeOf(first, second, third, more);
    return place < 0 ? this.own : this.neighbour(place);
  }

  /** The neighbours that have this value, or are within `tolerance` of it. */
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

  /** Of the neighbours that have a value. */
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

  /** For NaN and the infinities, which have no distance from themselves. */
  private countExactly(value: number): number {
    let count = 0;
    for (let place = 0; place < this.length; place++) count += +Object.is(this.neighbour(place), value);
    return count;
  }
}

/** Finds an offset's place in the list of neighbours. */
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

  /** The cell itself is -1, unless it is listed. */
  placeOf(first: number, second: number | undefined, third: number | undefined, more: readonly number[]): number {
    const given = 1 + +(second !== undefined) + +(third !== undefined) + more.length;
    const place =
      this.table !== undefined && given === this.dimensions
        ? this.table[this.keyOf(first, second ?? 0, third ?? 0)]
        : -1;
    return place >= 0 ? place : this.lookUp([first, second, third, ...more].slice(0, given).join());
  }

  /** Past the table's end for an offset that is not in the box. */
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
