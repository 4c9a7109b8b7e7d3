import { placeOf } from '../../../core/modelling/composition/lattice.js';
import { spellTime } from '../../../files/reading/clock-time.js';
import type { Frame } from './reader.js';

const LABEL_WIDTH = 4;

/** The width of a cell in characters, its number of decimals, and whether zeros are left blank. */
export interface DrawingOptions {
  readonly width: number;
  readonly precision: number;
  readonly blankZeros?: boolean;
}

/** Draws one frame as text, in the layout of the `.drw` files of CD++'s drawlog tool. */
export function drawFrame(
  { timeMs, line, values }: Frame,
  shape: readonly number[],
  { width, precision, blankZeros }: DrawingOptions,
): string {
  const spell = (value: number): string =>
    (Number.isNaN(value) ? '?' : value === 0 && blankZeros === true ? '' : value.toFixed(precision)).padStart(width);
  const heading = `Line : ${line} - Time: ${spellTime(timeMs, true)}`;
  if (shape.length > 3) {
    return [
      heading,
      ...Array.from(values, (value, cell) => `(${placeOf(cell, shape).join()}) = ${spell(value)}`),
      '',
      '',
    ].join('\n');
  }
  const [rows, columns, planes = 1] = shape.length === 1 ? [1, ...shape] : shape;
  const join = (count: number, text: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => text(index)).join('');
  const margin = ' '.repeat(LABEL_WIDTH);
  const border = `${margin}+${'-'.repeat(columns * width)}+`.repeat(planes);
  const lines = Array.from({ length: rows }, (_, row) =>
    join(
      planes,
      (plane) =>
        `${String(row).padStart(LABEL_WIDTH)}|${join(columns, (column) => spell(values[(row * columns + column) * planes + plane]))}|`,
    ),
  );
  return [
    heading,
    `${margin} ${join(columns, (column) => String(column).padStart(width))} `.repeat(planes),
    border,
    ...lines,
    border,
    '',
    '',
  ].join('\n');
}
