import { ModelError } from '../../errors.js';

/** In place of a distance, for a neighbour beyond a border that does not wrap. */
export const OUTSIDE = -(2 ** 30);
const MOST_ENTRIES = 32_000_000;

/**
 * Who reads whom in a grid of cells, which are numbered with the last coordinate running fastest. Cells that lie alike
 * towards the borders share one row of two small tables, so a cell pays only for the number of that row.
 */
export class Lattice {
  readonly cells: number;
  /** By cell: where its row starts. */
  readonly rowStarts: Int32Array;
  /** A row has the distance to the neighbour at each offset. */
  readonly neighbours: Int32Array;
  /** A row has the number of other cells that read this one, and then the distance to each. */
  readonly readers: Int32Array;
  /** The pairs of a cell and a reader. */
  readonly links: number;

  /** The first `sharedFields` fields of a cell are those that its readers see. */
  constructor(
    readonly shape: readonly number[],
    readonly offsets: readonly (readonly number[])[],
    readonly isWrapped: boolean,
    readonly sharedFields: number,
  ) {
    this.cells = shape.reduce((product, size) => product * size, 1);
    const reaches = shape.map((_, axis) => offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis])), 0));
    const spans = shape.map((size, axis) => Math.min(size, 2 * reaches[axis] + 1));
    const [rows, width] = [spans.reduce((product, span) => product * span, 1), offsets.length + 1];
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

  /** A cell's name, as a component of its space. */
  nameOf(cell: number): string {
    return `cell_${placeOf(cell, this.shape).join('_')}`;
  }

  cellNamed(name: string): number | undefined {
    const cell = /^cell(_\d+)+$/.test(name) ? cellAt(name.split('_').slice(1).map(Number), this.shape) : -1;
    return cell >= 0 && this.nameOf(cell) === name ? cell : undefined;
  }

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

export function placeOf(cell: number, shape: readonly number[]): number[] {
  const place = shape.slice();
  for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
    place[axis] = rest % shape[axis];
  }
  return place;
}

/** Or -1, if there is no such cell. */
export function cellAt(place: readonly number[], shape: readonly number[]): number {
  const fits =
    place.length === shape.length && place.every((at, axis) => Number.isInteger(at) && at >= 0 && at < shape[axis]);
  return fits ? place.reduce((cell, at, axis) => cell * shape[axis] + at, 0) : -1;
}

/** Along each axis, the coordinates that are out of the reach of both borders count as one. */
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
