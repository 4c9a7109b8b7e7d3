import { productOf } from '../../../../native-free/columns.js';
import type { Grid, Scenes } from '../../../server/shared/protocol.js';
import { numbersIn, UNDEFINED_BYTE } from '../../../server/shared/wire.js';

export type Values = Float32Array | Float64Array;

/** One instant of a grid, ready to draw. */
export interface Picture {
  readonly grid: Grid;
  readonly time: number;
  readonly values: Values;
  readonly pixels: Uint32Array;
}

/** Unpacks a scene's values, with NaN for undefined cells. */
export function valuesOf({ bytesPerValue, values }: Scenes['cells']): Values {
  if (bytesPerValue !== 1) {
    return bytesPerValue === 4 ? numbersIn(values, Float32Array) : numbersIn(values, Float64Array);
  }
  const numbers = new Float32Array(values);
  for (let at = values.indexOf(UNDEFINED_BYTE); at >= 0; at = values.indexOf(UNDEFINED_BYTE, at + 1)) numbers[at] = NaN;
  return numbers;
}

/** Treats a grid as a stack of planes, each of which spans its first two dimensions. */
export class Planes {
  readonly columns: number;
  readonly rows: number;
  readonly count: number;
  readonly columnStride: number;
  private readonly rowStride: number;

  constructor(private readonly grid: Grid) {
    const [first, second = 1, ...higher] = grid.shape;
    const isFirstAcross = grid.across === 0 || grid.shape.length === 1;
    this.count = productOf(higher);
    [this.columns, this.rows] = isFirstAcross ? [first, second] : [second, first];
    const strides = [second * this.count, this.count];
    [this.columnStride, this.rowStride] = isFirstAcross ? strides : strides.reverse();
  }

  indexOf(column: number, row: number, plane: number): number {
    return column * this.columnStride + row * this.rowStride + plane;
  }

  coordinatesOf(index: number): number[] {
    const coordinates: number[] = [];
    for (const size of this.grid.shape.toReversed()) {
      coordinates.unshift(index % size);
      index = Math.floor(index / size);
    }
    return coordinates;
  }
}
