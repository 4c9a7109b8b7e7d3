import { greatest, range } from 'd3-array';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { useConnection } from '../../connection/hooks.js';
import { dispatchDrawn, Canvas, type Surface, type Size } from '../../ui/canvas.js';
import { formatNumber } from '../../ui/format.js';
import { useGestures, type Camera, type Frame } from '../../ui/gestures.js';
import { Planes, type Picture } from './geometry.js';

/** Cells of at least this size have lines between them. */
const LINED_PIXELS = 9;
/** Cells of at least this size have their values written in them. */
const WRITTEN_PIXELS = 36;

/** Arranges the planes of a grid side by side, in rows. All its lengths are in cells. */
class PlaneLayout implements Size {
  readonly width: number;
  readonly height: number;
  readonly perRow: number;
  readonly gap: number;

  constructor(
    readonly planes: Planes,
    shape: readonly number[],
    box: Size,
  ) {
    const { columns, rows, count } = planes;
    const gap = (this.gap = count === 1 ? 0 : Math.ceil(Math.max(columns, rows) / 7));
    const scaleWith = (perRow: number): number =>
      Math.min(box.width / (perRow * (columns + gap) - gap), box.height / (Math.ceil(count / perRow) * (rows + gap)));
    this.perRow = shape.length > 3 ? shape[shape.length - 1] : (greatest(range(1, count + 1), scaleWith) ?? 1);
    this.width = this.perRow * (columns + this.gap) - this.gap;
    this.height = Math.ceil(count / this.perRow) * (rows + this.gap);
  }

  cornerOf(plane: number): [number, number] {
    const { planes, perRow, gap } = this;
    return [(plane % perRow) * (planes.columns + gap), Math.floor(plane / perRow) * (planes.rows + gap) + gap];
  }

  /** The index of the cell at a point, if there is one. */
  cellAt(x: number, y: number): number | undefined {
    const { planes, perRow, gap } = this;
    const plane = Math.floor(y / (planes.rows + gap)) * perRow + Math.floor(x / (planes.columns + gap));
    const [left, top] = this.cornerOf(plane);
    const column = Math.floor(x - left);
    const row = Math.floor(y - top);
    const isInside = x >= 0 && x < this.width && y >= 0 && row >= 0 && column < planes.columns && plane < planes.count;
    return isInside ? planes.indexOf(column, row, plane) : undefined;
  }
}

interface Props {
  readonly picture: Picture;
  readonly camera: Camera;
  readonly spell: (value: number) => string;
}

export function Cells2d({ picture, camera, spell }: Props): JSX.Element {
  const { grid, values, time } = picture;
  const planes = useMemo(() => new Planes(grid), [grid]);
  const bitmap = useMemo(() => new Bitmap(), [grid]);
  const [pointer, setPointer] = useState<{ at: readonly [number, number]; box: Size }>();
  const connection = useConnection();
  const cellAt = (at: readonly [number, number], box: Size): number | undefined => {
    const layout = new PlaneLayout(planes, grid.shape, box);
    const { scale, left, top } = camera.frame(layout, box);
    return layout.cellAt((at[0] + box.width / 2 - left) / scale, (at[1] + box.height / 2 - top) / scale);
  };
  const pick = (at: readonly [number, number], box: Size): void => {
    const picked = cellAt(at, box);
    if (picked === undefined || !connection.isLive.value) return;
    const path = [grid.stem, ...planes.coordinatesOf(picked)].join('_');
    connection
      .ask({ verb: 'level', path, offset: 0, count: 0 })
      .then((level) => (connection.selected.value = level), connection.showError);
  };
  const gestures = useGestures({ ...camera, pick, point: (at, box) => setPointer(at && { at, box }) });
  const paint = (surface: Surface): void => {
    const layout = new PlaneLayout(planes, grid.shape, surface);
    const frame = camera.frame(layout, surface);
    surface.context.imageSmoothingEnabled = frame.scale * devicePixelRatio < 1;
    surface.context.drawImage(
      bitmap.of(layout, picture),
      frame.left,
      frame.top,
      layout.width * frame.scale,
      layout.height * frame.scale,
    );
    paintDetails(surface, layout, frame, picture);
    dispatchDrawn(surface.context.canvas, { time, values });
  };
  const cell = pointer && cellAt(pointer.at, pointer.box);
  return (
    <>
      <Canvas label={`The cells of ${grid.name}`} paint={paint} inputs={[picture, camera.state]} {...gestures} />
      <output class="readout value" aria-label="Cell under the pointer" hidden={cell === undefined}>
        {cell !== undefined && `(${planes.coordinatesOf(cell).join(', ')}) = ${spell(values[cell])}`}
      </output>
    </>
  );
}

/** An image with one pixel for each cell. It reuses its memory from frame to frame. */
class Bitmap {
  private readonly canvas = document.createElement('canvas');
  private image: ImageData | undefined = undefined;
  private filledWith: Uint32Array | undefined = undefined;

  of(layout: PlaneLayout, { pixels }: Picture): HTMLCanvasElement {
    const { width, height, planes } = layout;
    if (this.image?.width !== width || this.image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      this.filledWith = undefined;
    }
    if (this.filledWith === pixels) return this.canvas;
    this.filledWith = pixels;
    const target = new Uint32Array(this.image.data.buffer);
    for (let plane = 0; plane < planes.count; plane++) {
      const [left, top] = layout.cornerOf(plane);
      for (let row = 0; row < planes.rows; row++) {
        copyRow(pixels, planes.indexOf(0, row, plane), planes, target, (top + row) * width + left);
      }
    }
    this.canvas.getContext('2d')?.putImageData(this.image, 0, 0);
    return this.canvas;
  }
}

function copyRow(
  pixels: Uint32Array,
  from: number,
  { columns, columnStride }: Planes,
  target: Uint32Array,
  to: number,
): void {
  for (let column = 0; column < columns; column++) target[to + column] = pixels[from + column * columnStride];
}

/** Paints the names of the planes, and the borders and values of large cells. */
function paintDetails(
  { context, width, height, colours }: Surface,
  layout: PlaneLayout,
  frame: Frame,
  picture: Picture,
): void {
  const { planes, gap } = layout;
  const { scale } = frame;
  for (let plane = 0; plane < planes.count; plane++) {
    const [cornerX, cornerY] = layout.cornerOf(plane);
    const left = frame.left + cornerX * scale;
    const top = frame.top + cornerY * scale;
    Object.assign(context, { fillStyle: colours.muted, textAlign: 'left' });
    if (gap * scale >= 11) {
      context.fillText(`(·, ·, ${planes.coordinatesOf(plane).slice(2).join(', ')})`, left, top - 4);
    }
    if (scale < LINED_PIXELS) continue;
    const visible = (start: number, room: number, count: number): number[] => {
      const from = Math.max(0, Math.floor(-start / scale));
      const to = Math.min(count, Math.ceil((room - start) / scale));
      return Array.from({ length: Math.max(0, to - from) }, (_, index) => from + index);
    };
    const columns = visible(left, width, planes.columns);
    const rows = visible(top, height, planes.rows);
    Object.assign(context, { fillStyle: '#80808040', textAlign: 'center' });
    for (const column of columns) context.fillRect(Math.round(left + column * scale), top, 1, planes.rows * scale);
    for (const row of rows) context.fillRect(left, Math.round(top + row * scale), planes.columns * scale, 1);
    for (const row of scale < WRITTEN_PIXELS ? [] : rows) {
      for (const column of columns) {
        const index = planes.indexOf(column, row, plane);
        const red = picture.pixels[index] & 255;
        const green = (picture.pixels[index] >> 8) & 255;
        context.fillStyle = red + 2 * green > 420 ? '#000c' : '#fffc';
        context.fillText(
          formatNumber(picture.values[index], 4),
          left + (column + 0.5) * scale,
          top + (row + 0.5) * scale + 4,
          scale - 4,
        );
      }
    }
  }
}
