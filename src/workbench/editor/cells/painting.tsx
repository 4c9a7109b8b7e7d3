import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { spellPaint, type CellSpace, type Paint } from '../../../diagrams/cdpp/cell-space.js';
import { cellAt } from '../../../model/lattice.js';
import { Canvas, type Easel, type Size } from '../../parts/canvas.js';
import { ZoomTools } from '../../parts/controls.js';
import { useCamera, useGestures } from '../../parts/gestures.js';
import { HUES } from '../../parts/theme.js';
import { TextField } from '../fields.js';
import type { SpaceProps } from './settings.js';
import { readPaint, withPaint } from './values.js';

const MOST_SWATCHES = 12;
const [GREATEST_FIT, LEAST_RULED, LEAST_LABELLED] = [48, 6, 20];
const STEPS: Partial<Record<string, Spot>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

type Spot = readonly [row: number, column: number];

/** One plane of the initial values, with the first coordinate downwards, as CD++ draws it. */
export function Painting({ space, onEdit }: SpaceProps): JSX.Element {
  const [brush, setBrush] = useState<Paint>(1);
  const [chosenPlane, setPlane] = useState<readonly number[]>([]);
  const [cursor, setCursor] = useState<Spot>([0, 0]);
  const stroke = useRef<{ last: Spot; space: CellSpace; gesture: object } | undefined>(undefined);
  const camera = useCamera();
  const gestures = useGestures(camera);
  const { shape, painted, initialValue } = space;
  const [rows, columns] = shape.length === 1 ? [1, shape[0]] : shape;
  const plane = shape.slice(2).map((size, axis) => Math.min(chosenPlane[axis] ?? 0, size - 1));
  const cellOf = ([row, column]: Spot): number[] => (shape.length === 1 ? [column] : [row, column, ...plane]);
  const isInside = ([row, column]: Spot): boolean => row >= 0 && row < rows && column >= 0 && column < columns;
  const values = useMemo(() => new Map(painted.map(([, value]) => [spellPaint(value), value])), [painted]);
  const frameIn = (box: Size): ReturnType<typeof camera.frame> =>
    camera.frame({ width: columns, height: rows }, box, GREATEST_FIT);

  const paint = ({ pen, width, height, colours }: Easel): void => {
    const { scale, left, top } = frameIn({ width, height });
    Object.assign(pen, { textAlign: 'center', textBaseline: 'middle', fillStyle: colours.sunken });
    pen.fillRect(left, top, columns * scale, rows * scale);
    for (const [cell, value] of painted) {
      if (plane.some((at, axis) => cell[axis + 2] !== at)) continue;
      const [row, column] = shape.length === 1 ? [0, cell[0]] : cell;
      const [x, y] = [left + column * scale, top + row * scale];
      pen.fillStyle = colourOf(value);
      pen.fillRect(x, y, Math.max(scale, 1), Math.max(scale, 1));
      pen.fillStyle = '#fff';
      if (scale >= LEAST_LABELLED) pen.fillText(spellPaint(value), x + scale / 2, y + scale / 2, scale - 2);
    }
    pen.fillStyle = colours.line;
    for (let row = 0; scale >= LEAST_RULED && row <= rows; row++) {
      pen.fillRect(left, Math.round(top + row * scale), columns * scale, 1);
    }
    for (let column = 0; scale >= LEAST_RULED && column <= columns; column++) {
      pen.fillRect(Math.round(left + column * scale), top, 1, rows * scale);
    }
    Object.assign(pen, { strokeStyle: colours.text, lineWidth: 2 });
    if (isInside(cursor)) pen.strokeRect(left + cursor[1] * scale, top + cursor[0] * scale, scale, scale);
  };
  const spotUnder = (event: PointerEvent): Spot => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    const { scale, left, top } = frameIn(box);
    return [Math.floor((event.clientY - box.y - top) / scale), Math.floor((event.clientX - box.x - left) / scale)];
  };
  const draw = (event: PointerEvent): void => {
    const [spot, now] = [spotUnder(event), stroke.current];
    if (isInside(spot)) setCursor(spot);
    if (now === undefined) return;
    const cells = spotsBetween(now.last, spot).filter(isInside).map(cellOf);
    now.last = spot;
    if (cells.length > 0) {
      onEdit((now.space = withPaint(now.space, cells, event.buttons === 2 ? initialValue : brush)), now.gesture);
    }
  };
  const here = cellAt(cellOf(cursor), shape);
  const [, valueHere] = painted.find(([cell]) => cellAt(cell, shape) === here) ?? [undefined, initialValue];
  return (
    <main class="stack">
      <div class="toolbar brushes">
        <TextField label="Brush" value={spellPaint(brush)} waits onEdit={(text) => setBrush(readPaint(text))} />
        {[initialValue, ...[...values.values()].slice(0, MOST_SWATCHES)].map((value, index) => (
          <button
            aria-label={index === 0 ? 'Erase' : `Paint ${spellPaint(value)}`}
            aria-pressed={spellPaint(value) === spellPaint(brush)}
            onClick={() => setBrush(value)}
          >
            {index > 0 && <span class="swatch" style={{ background: colourOf(value) }} />}
            {index === 0 ? 'Erase' : spellPaint(value)}
          </button>
        ))}
        <span class="spacer" />
        <button disabled={painted.length === 0} onClick={() => onEdit({ ...space, painted: [] })}>
          Clear all
        </button>
        <ZoomTools target={camera} />
      </div>
      <Canvas
        {...{ label: 'Initial values', role: 'application', paint, tabIndex: 0, onWheel: gestures.onWheel }}
        onContextMenu={(event) => event.preventDefault()}
        onPointerDown={(event) => {
          if (event.shiftKey || event.button === 1) return;
          event.currentTarget.focus({ focusVisible: false });
          event.currentTarget.setPointerCapture(event.pointerId);
          stroke.current = { last: spotUnder(event), space, gesture: {} };
          draw(event);
        }}
        onPointerMove={(event) =>
          stroke.current || event.buttons === 0
            ? draw(event)
            : camera.pan(event.movementX, event.movementY, event.currentTarget.getBoundingClientRect())
        }
        onLostPointerCapture={() => (stroke.current = undefined)}
        onKeyDown={(event) => {
          const step = STEPS[event.key];
          const next: Spot | undefined = step && [cursor[0] + step[0], cursor[1] + step[1]];
          if (next && !event.shiftKey) setCursor(isInside(next) ? next : isInside(cursor) ? cursor : [0, 0]);
          else if ([' ', 'Delete'].includes(event.key) && here >= 0) {
            onEdit(withPaint(space, [cellOf(cursor)], event.key === ' ' ? brush : initialValue));
          } else return gestures.onKeyDown?.(event);
          event.preventDefault();
        }}
      />
      <div class="foot">
        <output aria-label="Cell">{here >= 0 && `(${cellOf(cursor).join()}) = ${spellPaint(valueHere)}`}</output>
        <span class="hint cut spacer">Drag or press Space to paint. The right button erases, and Shift pans.</span>
        {plane.map((at, axis) => (
          <label class="inline">
            Coordinate {axis + 3}
            <input
              type="range"
              min={0}
              max={shape[axis + 2] - 1}
              value={at}
              onInput={({ currentTarget }) => setPlane(plane.with(axis, +currentTarget.value))}
            />
          </label>
        ))}
      </div>
    </main>
  );
}

/** A value keeps its colour whatever else is painted. */
function colourOf(value: Paint): string {
  if (value === null) return '#808080';
  const hash = [...spellPaint(value)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 997, 0);
  return HUES[(Number.isInteger(value) ? Math.abs(value as number) + HUES.length - 1 : hash) % HUES.length];
}

/** So that a quick stroke has no gaps. */
function spotsBetween(from: Spot, to: Spot): Spot[] {
  const steps = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]), 1);
  const along = (axis: 0 | 1, step: number): number =>
    Math.round(from[axis] + ((to[axis] - from[axis]) * step) / steps);
  return Array.from({ length: steps }, (_, step) => [along(0, step + 1), along(1, step + 1)]);
}
