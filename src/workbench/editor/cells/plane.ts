import { spellPaint, type CellSpace, type Paint } from '../../../formats/diagrams/cdpp/cell-space.js';
import type { Surface } from '../../ui/canvas.js';
import type { Frame } from '../../ui/gestures.js';
import { HUES } from '../../ui/theme.js';

/** Cells of at least this many pixels have lines between them. */
const MIN_RULED = 6;
/** Cells of at least this many pixels show their values. */
const MIN_LABELLED = 20;

export type PlanePosition = readonly [row: number, column: number];

/** One plane of painted values as a dense array, so that drawing costs nothing for the cells that are out of sight. */
export class Plane {
  readonly rows: number;
  readonly columns: number;
  /** The distinct values that are painted anywhere in the space. */
  readonly paints = new Set<Paint>();
  private readonly values: (Paint | undefined)[];

  /** `at` has the plane's coordinates after the first two. */
  constructor(
    private readonly space: CellSpace,
    private readonly at: readonly number[],
  ) {
    const { shape, painted } = space;
    [this.rows, this.columns] = shape.length === 1 ? [1, shape[0]] : shape;
    this.values = new Array<undefined>(this.rows * this.columns).fill(undefined);
    for (const [cell, value] of painted) {
      this.paints.add(value);
      if (at.every((index, axis) => cell[axis + 2] === index)) {
        this.values[shape.length === 1 ? cell[0] : cell[0] * this.columns + cell[1]] = value;
      }
    }
  }

  has([row, column]: PlanePosition): boolean {
    return row >= 0 && row < this.rows && column >= 0 && column < this.columns;
  }

  cellOf([row, column]: PlanePosition): number[] {
    return this.space.shape.length === 1 ? [column] : [row, column, ...this.at];
  }

  valueAt([row, column]: PlanePosition): Paint {
    const value = this.values[row * this.columns + column];
    return value === undefined ? this.space.initialValue : value;
  }

  /** Shows a cell of a stroke that has not yet become an edit. */
  preview([row, column]: PlanePosition, value: Paint): void {
    this.values[row * this.columns + column] =
      spellPaint(value) === spellPaint(this.space.initialValue) ? undefined : value;
  }

  /** Draws the visible cells. Where cells are smaller than pixels, it draws one cell for each pixel. */
  draw({ context, width, height, colours }: Surface, { scale, left, top }: Frame): void {
    const stride = Math.ceil(1 / scale);
    const seen = (start: number, room: number, count: number): number[] => [
      Math.max(0, Math.floor(-start / scale)),
      Math.min(count, Math.ceil((room - start) / scale)),
    ];
    const [firstRow, endRow] = seen(top, height, this.rows);
    const [firstColumn, endColumn] = seen(left, width, this.columns);
    Object.assign(context, { textAlign: 'center', textBaseline: 'middle', fillStyle: colours.sunken });
    context.fillRect(left, top, this.columns * scale, this.rows * scale);
    let fillValue: Paint | undefined;
    for (let row = firstRow; row < endRow; row += stride) {
      for (let column = firstColumn; column < endColumn; column += stride) {
        const value = this.values[row * this.columns + column];
        if (value === undefined) continue;
        const x = left + column * scale;
        const y = top + row * scale;
        if (value !== fillValue) context.fillStyle = colourOf((fillValue = value));
        context.fillRect(x, y, stride * scale, stride * scale);
        if (scale < MIN_LABELLED) continue;
        context.fillStyle = '#fff';
        fillValue = undefined;
        context.fillText(spellPaint(value), x + scale / 2, y + scale / 2, scale - 2);
      }
    }
    if (scale < MIN_RULED) return;
    context.fillStyle = colours.line;
    for (let row = firstRow; row <= endRow; row++) {
      context.fillRect(left, Math.round(top + row * scale), this.columns * scale, 1);
    }
    for (let column = firstColumn; column <= endColumn; column++) {
      context.fillRect(Math.round(left + column * scale), top, 1, this.rows * scale);
    }
  }
}

/** The colour depends on the value alone, so it stays the same whatever else is painted. */
export function colourOf(value: Paint): string {
  if (value === null) return '#808080';
  if (Number.isInteger(value)) return HUES[(Math.abs(value as number) + HUES.length - 1) % HUES.length];
  return HUES[[...spellPaint(value)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 997, 0) % HUES.length];
}
