// The time axis, which all time views share, so that they pan and zoom together.
import { signal } from '@preact/signals';
import type { Size } from '../../ui/canvas.js';
import type { Movable } from '../../ui/gestures.js';

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The width in pixels of the strip at the left of a lane, which holds its scale. */
export const GUTTER = 62;
/** The present is drawn at this share of the width, so that the events of its instant have room to fan out. */
const PRESENT_SHARE = 0.94;

/** The span that the user has chosen, and whether it moves with the clock. Without one, the whole run is shown. */
const chosen = signal<(Span & { readonly follows: boolean }) | undefined>(undefined);
/** The time under the pointer. */
export const pointed = signal<number | undefined>(undefined);
export const timeUnit = signal('');
/** The unit that the user has typed for each track, by the track's label. */
export const units = signal<ReadonlyMap<string, string>>(new Map());

export function resetAxis(unit = ''): void {
  timeUnit.value = unit;
  chosen.value = pointed.value = undefined;
}

/** The span to show. `whole` goes from the first event to the clock. */
export function spanWithin(whole: Span): Span {
  const { value } = chosen;
  if (value?.follows === false) return value;
  if (value !== undefined) {
    const length = value.to - value.from;
    return { from: whole.to - PRESENT_SHARE * length, to: whole.to + (1 - PRESENT_SHARE) * length };
  }
  const length = whole.to - whole.from || 1;
  return { from: whole.from - 0.01 * length, to: whole.from + length / PRESENT_SHARE };
}

/** Makes gestures pan and zoom the axis. A span that is panned up to the present moves with the clock from then on. */
export function axisControls(whole: Span): Movable {
  const timeAt = (x: number, { width }: Size): number => {
    const { from, to } = spanWithin(whole);
    return from + (to - from) * ((x + width / 2 - GUTTER) / (width - GUTTER));
  };
  return {
    pan(x, _, { width }) {
      const { from, to } = spanWithin(whole);
      const shift = (x * (to - from)) / (width - GUTTER);
      const follows = shift < 0 && whole.to <= from - shift + PRESENT_SHARE * (to - from);
      chosen.value = { from: from - shift, to: to - shift, follows };
    },
    zoom(factor, x = 0, _, size) {
      const { from, to } = spanWithin(whole);
      const follows = size === undefined && (chosen.value?.follows ?? true);
      const centre = size === undefined ? (from + to) / 2 : timeAt(x, size);
      // Beyond this zoom, doubles could not tell neighbouring pixels apart.
      if (factor > 1 && to - from < 1e-12 * Math.max(Math.abs(to), 1e-100)) return;
      chosen.value = { from: centre - (centre - from) / factor, to: centre + (to - centre) / factor, follows };
    },
    fit: () => (chosen.value = undefined),
    point: (at, size) => (pointed.value = at && timeAt(at[0], size)),
  };
}
