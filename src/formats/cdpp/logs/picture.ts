import { PNG } from 'pngjs';
import { UsageError } from '../../../core/errors.js';
import type { Colour } from './palette.js';

const MOST_PIXELS = 100_000_000;
const USUAL_WIDTH = 600;
const LARGEST_USUAL_CELL = 24;
const GAP_COLOUR: Colour = [64, 64, 64];

/**
 * Draws one frame as a PNG picture. The first coordinate runs down, and the second across. The planes of any further
 * dimensions stand side by side, with a gap of one cell between them.
 */
export function framePng(
  values: Float64Array,
  shape: readonly number[],
  colourOf: (value: number) => Colour,
  cellPixels?: number,
): Buffer {
  const [rows, columns] = shape.length === 1 ? [1, ...shape] : shape;
  const planes = values.length / (rows * columns);
  const across = planes * (columns + 1) - 1;
  const size =
    cellPixels ?? Math.max(1, Math.min(LARGEST_USUAL_CELL, Math.floor(USUAL_WIDTH / Math.max(rows, across))));
  const width = across * size;
  const height = rows * size;
  if (width * height > MOST_PIXELS) {
    throw new UsageError(`A picture would have ${width} × ${height} pixels; the limit is ${MOST_PIXELS}`);
  }
  const picture = new PNG({ width, height });
  const { data } = picture;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let place = 0; place < across; place++) {
      const plane = Math.floor(place / (columns + 1));
      const column = place % (columns + 1);
      const colour = column === columns ? GAP_COLOUR : colourOf(values[(row * columns + column) * planes + plane]);
      for (let pixel = 0; pixel < size; pixel++, at += 4) {
        data.set(colour, at);
        data[at + 3] = 255;
      }
    }
    for (let copy = 1; copy < size; copy++, at += 4 * width) data.copyWithin(at, at - 4 * width, at);
  }
  return PNG.sync.write(picture, { colorType: 2, filterType: 2, deflateStrategy: 0 });
}
