import type { HTMLAttributes } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Size } from './canvas.js';

const KEY_PIXELS = 40;
export const ZOOM_STEP = 1.5;
const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Something that can be panned and zoomed. Positions are in pixels from the centre of its element. */
export interface Movable {
  pan(x: number, y: number, size: Size): void;
  zoom(factor: number, x?: number, y?: number, size?: Size): void;
  fit(): void;
  point?(at: readonly [number, number] | undefined, size: Size): void;
  pick?(at: readonly [number, number], size: Size): void;
}

/**
 * Returns the event handlers for a movable element. Dragging and the arrow keys pan; the wheel, + and - zoom; 0 fits; a
 * click and Enter pick. With the keys, the centre stands for the pointer.
 */
export function useGestures(target: Movable): HTMLAttributes<HTMLDivElement> {
  const last = useRef<readonly [number, number] | undefined>(undefined);
  const sizeOf = ({ currentTarget }: Event): DOMRect => (currentTarget as Element).getBoundingClientRect();
  const placeOf = (event: MouseEvent): [number, number] => {
    const { x, y, width, height } = sizeOf(event);
    return [event.clientX - x - width / 2, event.clientY - y - height / 2];
  };
  return {
    tabIndex: 0,
    onPointerDown: (event) => (last.current = placeOf(event)),
    onPointerMove(event) {
      const [x, y] = placeOf(event);
      const before = event.buttons === 1 ? last.current : undefined;
      if (before !== undefined && Math.hypot(x - before[0], y - before[1]) > 2) {
        event.currentTarget.setPointerCapture(event.pointerId);
        target.pan(x - before[0], y - before[1], sizeOf(event));
        last.current = [x, y];
      }
      target.point?.([x, y], sizeOf(event));
    },
    onPointerUp(event) {
      // Only dragging captures the pointer.
      const isClick = event.button === 0 && !event.currentTarget.hasPointerCapture(event.pointerId);
      if (isClick && last.current !== undefined) target.pick?.(placeOf(event), sizeOf(event));
      last.current = undefined;
    },
    onPointerLeave: (event) => target.point?.(undefined, sizeOf(event)),
    onWheel(event) {
      event.preventDefault();
      if (event.deltaX !== 0) target.pan(-event.deltaX, 0, sizeOf(event));
      if (event.deltaY !== 0) target.zoom(Math.exp(-event.deltaY / 400), ...placeOf(event), sizeOf(event));
    },
    onKeyDown(event) {
      const { key, ctrlKey, metaKey, altKey } = event;
      const arrow = ARROWS[key];
      if (ctrlKey || metaKey || altKey) return;
      if (arrow !== undefined) target.pan(KEY_PIXELS * arrow[0], KEY_PIXELS * arrow[1], sizeOf(event));
      else if (key === '+' || key === '=' || key === '-') target.zoom(key === '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
      else if (key === '0') target.fit();
      else if (key === 'Enter' && target.pick) target.pick([0, 0], sizeOf(event));
      else return;
      event.preventDefault();
      target.point?.([0, 0], sizeOf(event));
    },
  };
}

/** Where a picture is drawn: its scale, and the position of its top left corner. */
export interface Frame {
  readonly scale: number;
  readonly left: number;
  readonly top: number;
}

/** The pan and zoom of a view, relative to the picture fitted into its box. */
export interface Camera extends Movable {
  readonly state: object;
  /** Places a picture of that size in a box. Without zoom, it just fits. */
  frame(picture: Size, box: Size, greatestFit?: number): Frame;
}

const INITIAL_CAMERA = { zoom: 1, x: 0, y: 0 };
const MARGIN = 10;

export function useCamera(): Camera {
  const [state, setState] = useState(INITIAL_CAMERA);
  return {
    state,
    pan: (x, y) => setState((old) => ({ ...old, x: old.x + x, y: old.y + y })),
    zoom: (wanted, x = 0, y = 0) =>
      setState((old) => {
        const factor = Math.min(Math.max(old.zoom * wanted, 0.25), 1000) / old.zoom;
        return { zoom: old.zoom * factor, x: x + (old.x - x) * factor, y: y + (old.y - y) * factor };
      }),
    fit: () => setState(INITIAL_CAMERA),
    frame(picture, { width, height }, greatestFit = Infinity) {
      const fit = Math.min((width - 2 * MARGIN) / picture.width, (height - 2 * MARGIN) / picture.height, greatestFit);
      const scale = Math.max(fit, 1e-6) * state.zoom;
      const left = (width - picture.width * scale) / 2;
      const top = (height - picture.height * scale) / 2;
      return { scale, left: left + state.x, top: top + state.y };
    },
  };
}
