import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { spellPaint, type Paint } from '../../../formats/diagrams/cdpp/cell-space.js';
import { Canvas, type Surface, type Size } from '../../ui/canvas.js';
import { ZoomTools } from '../../ui/controls.js';
import { useCamera, useGestures, type Frame } from '../../ui/gestures.js';
import { TextField } from '../fields.js';
import { colourOf, Plane, type PlanePosition } from './plane.js';
import type { SpaceProps } from './settings.js';
import { readPaint, withPaint } from './values.js';

const MAX_SWATCHES = 12;
const MAX_FIT = 48;
const STEPS: Partial<Record<string, PlanePosition>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/**
 * The canvas on which one plane of initial values is painted. The first coordinate runs downwards, as CD++ draws it.
 */
export function Painting({ space, onEdit }: SpaceProps): JSX.Element {
  const [brush, setBrush] = useState<Paint>(1);
  const [chosenPlane, setPlane] = useState<readonly number[]>([]);
  const [cursor, setCursor] = useState<PlanePosition>([0, 0]);
  const stroke = useRef<{ last: PlanePosition; positions: PlanePosition[]; value: Paint } | undefined>(undefined);
  const camera = useCamera();
  const gestures = useGestures(camera);
  const { shape, painted, initialValue } = space;
  const depths = shape.slice(2).map((size, axis) => Math.min(chosenPlane[axis] ?? 0, size - 1));
  const plane = useMemo(() => new Plane(space, depths), [painted, shape, initialValue, depths.join()]);
  const swatches = useMemo(
    () => [...new Map(Array.from(plane.paints, (value) => [spellPaint(value), value])).values()].slice(0, MAX_SWATCHES),
    [plane],
  );
  const frameIn = (box: Size): Frame => camera.frame({ width: plane.columns, height: plane.rows }, box, MAX_FIT);

  const paint = (surface: Surface): void => {
    const { context, colours } = surface;
    const { scale, left, top } = frameIn(surface);
    plane.draw(surface, { scale, left, top });
    Object.assign(context, { strokeStyle: colours.text, lineWidth: 2 });
    if (plane.has(cursor)) context.strokeRect(left + cursor[1] * scale, top + cursor[0] * scale, scale, scale);
  };
  const apply = (positions: readonly PlanePosition[], value: Paint): void => {
    const edited = withPaint(
      space,
      positions.map((position) => plane.cellOf(position)),
      value,
    );
    if (edited !== space) onEdit(edited);
  };
  const positionUnder = (event: PointerEvent): PlanePosition => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    const { scale, left, top } = frameIn(box);
    return [Math.floor((event.clientY - box.y - top) / scale), Math.floor((event.clientX - box.x - left) / scale)];
  };
  const draw = (event: PointerEvent): void => {
    const position = positionUnder(event);
    const now = stroke.current;
    setCursor(plane.has(position) ? position : [...cursor]);
    if (now === undefined) return;
    for (const passed of positionsBetween(now.last, position).filter((each) => plane.has(each))) {
      plane.preview(passed, now.value);
      now.positions.push(passed);
    }
    now.last = position;
  };
  return (
    <main class="stack">
      <div class="toolbar brushes">
        <TextField label="Brush" value={spellPaint(brush)} isDeferred onEdit={(text) => setBrush(readPaint(text))} />
        {[initialValue, ...swatches].map((value, index) => (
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
        label="Initial values"
        role="application"
        paint={paint}
        tabIndex={0}
        onWheel={gestures.onWheel}
        onContextMenu={(event) => event.preventDefault()}
        onPointerDown={(event) => {
          if (event.shiftKey || event.button === 1) return;
          event.currentTarget.focus({ focusVisible: false });
          event.currentTarget.setPointerCapture(event.pointerId);
          stroke.current = {
            last: positionUnder(event),
            positions: [],
            value: event.button === 2 ? initialValue : brush,
          };
          draw(event);
        }}
        onPointerMove={(event) =>
          stroke.current || event.buttons === 0
            ? draw(event)
            : camera.pan(event.movementX, event.movementY, event.currentTarget.getBoundingClientRect())
        }
        onLostPointerCapture={() => {
          if (stroke.current) apply(stroke.current.positions, stroke.current.value);
          stroke.current = undefined;
        }}
        onKeyDown={(event) => {
          const step = STEPS[event.key];
          const next: PlanePosition | undefined = step && [cursor[0] + step[0], cursor[1] + step[1]];
          if (next && !event.shiftKey) setCursor([next, cursor].find((position) => plane.has(position)) ?? [0, 0]);
          else if ([' ', 'Delete'].includes(event.key) && plane.has(cursor)) {
            apply([cursor], event.key === ' ' ? brush : initialValue);
          } else return gestures.onKeyDown?.(event);
          event.preventDefault();
        }}
      />
      <div class="foot">
        <output aria-label="Cell">
          {plane.has(cursor) && `(${plane.cellOf(cursor).join()}) = ${spellPaint(plane.valueAt(cursor))}`}
        </output>
        <span class="hint cut spacer">Drag or press Space to paint. The right button erases, and Shift pans.</span>
        {depths.map((at, axis) => (
          <label class="inline">
            Coordinate {axis + 3}
            <input
              type="range"
              min={0}
              max={shape[axis + 2] - 1}
              value={at}
              onInput={({ currentTarget }) => setPlane(depths.with(axis, +currentTarget.value))}
            />
          </label>
        ))}
      </div>
    </main>
  );
}

/** The cells on the line between two pointer events, so that a quick stroke has no gaps. */
function positionsBetween(from: PlanePosition, to: PlanePosition): PlanePosition[] {
  const steps = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]), 1);
  const along = (axis: 0 | 1, step: number): number =>
    Math.round(from[axis] + ((to[axis] - from[axis]) * step) / steps);
  return Array.from({ length: steps }, (_, step) => [along(0, step + 1), along(1, step + 1)]);
}
