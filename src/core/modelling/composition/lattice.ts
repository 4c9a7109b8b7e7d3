// The neighbourhood relation of a cell space, without a coupling for each pair of cells. Cells are numbered with the
// last coordinate running fastest, so a neighbour's number is the cell's number plus a distance. Those distances are
// the same for all cells that lie alike relative to the borders. Such cells share one row in each of two small tables,
// and a cell stores only where its row starts.
//
// A reader of a cell is another cell that has it as a neighbour. The two tables are inverses: b is among the readers of
// a exactly if a is among the neighbours of b, and differs from b.
import { productOf } from '../../../../native-free/columns.js';
import { ModelError } from '../../errors.js';

/** Takes the place of a distance for a neighbour beyond a border that does not wrap. */
export const OUTSIDE = -(2 ** 30);
const MOST_ENTRIES = 32_000_000;

/** Says which cells of a grid are the neighbours and the readers of each cell. */
export class Lattice {
  readonly cells: number;
  /** For each cell, this is where its row starts in `neighbours` and in `readers`. */
  readonly rowStarts: Int32Array;
  /** A row has the distance to the neighbour at each offset. */
  readonly neighbours: Int32Array;
  /** A row has the number of other cells that read this one, and then the distance to each. */
  readonly readers: Int32Array;
  /** The number of pairs of a cell and one of its readers. */
  readonly links: number;

  /** The first `sharedFields` fields of a cell are those that its readers see. */
  constructor(
    readonly shape: readonly number[],
    readonly offsets: readonly (readonly number[])[],
    readonly isWrapped: boolean,
    readonly sharedFields: number,
  ) {
    this.cells = productOf(shape);
    const reaches = shape.map((_, axis) => offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis])), 0));
    const spans = shape.map((size, axis) => Math.min(size, 2 * reaches[axis] + 1));
    const [rows, width] = [productOf(spans), offsets.length + 1];
    if (rows * width * shape.length > MOST_ENTRIES) {
      throw new ModelError(
        `its ${offsets.length} neighbours, times the ${rows} places that they span, times its dimensions, are over the limit of ${MOST_ENTRIES}`,
      );
    }
    [this.neighbours, this.readers] = [0, 1].map(() => new Int32Array(rows * width));
    for (let row = 0; row < rows; row++) {
      const place = placeOf(row, spans).map((at, axis) => (at <= reaches[axis] ? at : at + shape[axis] - spans[axis]));
      this.neighbours.set(
        offsets.map((offset) => this.distance(place, offset, 1)),
        row * width,
      );
      const readers = new Set(offsets.map((offset) => this.distance(place, offset, -1)));
      for (const nobody of [0, OUTSIDE]) readers.delete(nobody);
      this.readers.set([readers.size, ...readers], row * width);
    }
    this.rowStarts = startsOfRows(shape, reaches, spans, width);
    let links = 0;
    for (let cell = 0; cell < this.cells; cell++) links += this.readers[this.rowStarts[cell]];
    this.links = links;
  }

  /** Returns the name that a cell has as a component of its space, such as `cell_3_4`. */
  nameOf(cell: number): string {
    return `cell_${placeOf(cell, this.shape).join('_')}`;
  }

  cellNamed(name: string): number | undefined {
    const cell = /^cell(_\d+)+$/.test(name) ? cellAt(name.split('_').slice(1).map(Number), this.shape) : -1;
    return cell >= 0 && this.nameOf(cell) === name ? cell : undefined;
  }

  /** Returns the distance from the cell at `place` to the one at `place + sign * offset`, or `OUTSIDE`. */
  private distance(place: readonly number[], offset: readonly number[], sign: number): number {
    let distance = 0;
    for (let axis = 0; axis < place.length; axis++) {
      const [size, at] = [this.shape[axis], place[axis] + sign * offset[axis]];
      if (!this.isWrapped && (at < 0 || at >= size)) return OUTSIDE;
      distance = distance * size + (((at % size) + size) % size) - place[axis];
    }
    return distance;
  }
}

/** Returns the coordinates of a cell. */
export function placeOf(cell: number, shape: readonly number[]): number[] {
  const place = shape.slice();
  for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
    place[axis] = rest % shape[axis];
  }
  return place;
}

/** Returns the number of the cell with these coordinates, or -1 if there is no such cell. */
export function cellAt(place: readonly number[], shape: readonly number[]): number {
  const fits =
    place.length === shape.length && place.every((at, axis) => Number.isInteger(at) && at >= 0 && at < shape[axis]);
  return fits ? place.reduce((cell, at, axis) => cell * shape[axis] + at, 0) : -1;
}

/** Computes `rowStarts`. Along each axis, all coordinates whose neighbours cross neither border share a row. */
function startsOfRows(
  shape: readonly number[],
  reaches: readonly number[],
  spans: readonly number[],
  width: number,
): Int32Array {
  return shape.reduce((outer, size, axis) => {
    const starts = new Int32Array(outer.length * size);
    const [reach, span] = [reaches[axis], spans[axis]];
    for (let line = 0; line < outer.length; line++) {
      const first = outer[line] * span;
      starts.fill(first + reach * width, line * size, (line + 1) * size);
      for (let at = 0; at < span; at++) {
        starts[line * size + (at <= reach ? at : at + size - span)] = first + at * width;
      }
    }
    return starts;
  }, Int32Array.of(0));
}
