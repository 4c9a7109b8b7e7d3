// Paints one track of a time view: a field as a step line, and a port as a stem for each message. The events of one
// instant fan out to the right, so that each can be seen.
import { ticks } from 'd3-array';
import type { Series } from '../../connection/series.js';
import type { Surface } from '../../ui/canvas.js';
import { formatBrief, formatNumber } from '../../ui/format.js';
import { GUTTER, type Span } from './axis.js';

/** With more events than this in view, each column of pixels shows the range of its events. */
const MAX_MARKS = 1500;
/** Up to this many distinct texts get a level each. With more, the texts are written beside their marks. */
const MAX_LEVELS = 8;
const TOP = 27;
const BOTTOM = 16;
/** The events of one instant stand this far apart, or closer if they would take more than `WIDEST_FAN`. */
const FAN_PIXELS = 6;
const WIDEST_FAN = 48;

export interface Lane {
  readonly series: Series;
  /** Whether the track is of a field, whose value lasts until the next one. A message has no duration. */
  readonly isState: boolean;
  readonly colour: string;
  readonly span: Span;
  readonly now: number;
}

export interface Mark {
  readonly index: number;
  readonly x: number;
  readonly y: number;
}

export function timeTicks({ from, to }: Span, width: number): number[] {
  return ticks(from, to, Math.max(2, width / 90)).filter((tick) => tick >= 0);
}

export function xOf(time: number, { from, to }: Span, width: number): number {
  return Math.min(Math.max(((time - from) / (to - from)) * width, -1e4), 1e4 + width);
}

/** Paints a lane, and returns the events that it has drawn one by one. */
export function paintLane(whole: Surface, lane: Lane): Mark[] {
  const surface = { ...whole, width: whole.width - GUTTER };
  const { context, width, height, colours } = surface;
  const { series, span, isState } = lane;
  const first = series.countBefore(span.from);
  const from = isState ? Math.max(0, first - 1) : first;
  const to = series.countBefore(span.to, true);
  const scale = scaleOf(lane, from, to, height);
  Object.assign(context, { textAlign: 'right', fillStyle: colours.muted });
  for (const [value, text] of scale.levels) context.fillText(text, GUTTER - 5, scale.yOf(value) + 4, GUTTER - 8);
  context.translate(GUTTER, 0);
  context.beginPath();
  context.rect(0, 0, width, height);
  context.clip();
  context.fillStyle = colours.line;
  for (const tick of timeTicks(span, width)) context.fillRect(Math.round(xOf(tick, span, width)), 0, 0.5, height);
  for (const [value] of scale.levels) context.fillRect(0, Math.round(scale.yOf(value)), width, 0.5);
  context.fillStyle = context.strokeStyle = lane.colour;
  const marks = to - from > MAX_MARKS ? [] : marksOf(lane, from, to, width, scale.yOf);
  if (marks.length === 0) paintColumns(surface, lane, scale.yOf);
  else paintMarks(surface, lane, marks, to < series.length ? width : xOf(lane.now, span, width));
  paintLabels(surface, lane, marks, scale.levels.length === 0);
  return marks;
}

interface Scale {
  readonly yOf: (value: number) => number;
  readonly levels: readonly (readonly [number, string])[];
}

function scaleOf({ series, isState }: Lane, from: number, to: number, height: number): Scale {
  const { texts, hasNumbers } = series;
  const room = height - TOP - BOTTOM;
  const isSymbolic = texts.length > 0;
  if (isSymbolic && (hasNumbers || texts.length > MAX_LEVELS)) return { yOf: () => TOP + room * 0.6, levels: [] };
  let [low, high] = isSymbolic ? [0, texts.length - 1] : series.extremes(from, to);
  if (low > high) {
    low = 0;
    high = 1;
  }
  if (!isState && !isSymbolic) {
    low = Math.min(low, 0);
    high = Math.max(high, 0);
  }
  const shareOf = (value: number): number =>
    Number.isNaN(value)
      ? 0
      : value === low && low === high
        ? 0.5
        : Math.min(Math.max((value - low) / (high - low), -0.08), 1.08);
  const numbers = low === high ? [low] : ticks(low, high, Math.max(2, room / 30));
  return {
    yOf: (value) => TOP + room * (1 - shareOf(value)),
    levels: isSymbolic
      ? texts.map((text, level) => [level, formatBrief(text, 12)])
      : numbers.map((tick) => [tick, formatNumber(tick, 12)]),
  };
}

function marksOf({ series, span }: Lane, from: number, to: number, width: number, yOf: Scale['yOf']): Mark[] {
  const marks: Mark[] = [];
  for (let start = from; start < to;) {
    const time = series.times[start];
    const end = series.countBefore(time, true);
    const gap = Math.min(FAN_PIXELS, WIDEST_FAN / (end - start));
    for (let index = start; index < end; index++) {
      marks.push({ index, x: xOf(time, span, width) + gap * (index - start), y: yOf(series.values[index]) });
    }
    start = end;
  }
  return marks;
}

function paintMarks(
  { context, height, width }: Surface,
  { isState }: Lane,
  marks: readonly Mark[],
  endX: number,
): void {
  context.beginPath();
  context.lineWidth = isState ? 1.5 : 1;
  let x = -Infinity;
  marks.forEach((mark, place) => {
    // A fan may reach past the next instant, and the line must not turn back.
    x = isState ? Math.max(x, mark.x) : mark.x;
    if (isState) context.lineTo(x, marks[Math.max(0, place - 1)].y);
    else context.moveTo(x, height);
    context.lineTo(x, mark.y);
  });
  if (isState) context.lineTo(Math.max(x, endX), marks[marks.length - 1].y);
  context.globalAlpha = isState ? 1 : 0.55;
  context.stroke();
  context.globalAlpha = 1;
  const radius = (marks.length > width / 6 ? 1.2 : 2.2) + (isState ? 0 : 0.8);
  context.beginPath();
  for (const mark of marks) {
    context.moveTo(mark.x + radius, mark.y);
    context.arc(mark.x, mark.y, radius, 0, 2 * Math.PI);
  }
  context.fill();
}

/**
 * Paints the range of values in each column of pixels. The work depends on the width, and hardly on the number of
 * events.
 */
function paintColumns({ context, width }: Surface, { series, span, isState, now }: Lane, yOf: Scale['yOf']): void {
  const timeAt = (x: number): number => span.from + ((span.to - span.from) * x) / width;
  for (let x = 0, from = series.countBefore(span.from); x < width && timeAt(x) <= now; x++) {
    const to = series.countBefore(timeAt(x + 1));
    const [low, high] = series.extremes(isState ? Math.max(0, from - 1) : from, to);
    if (low <= high) context.fillRect(x, yOf(high) - 1, 1, yOf(low) - yOf(high) + 2);
    from = to;
  }
}

/**
 * Where there is room, writes the number of events of each instant that has several, and the values that have no level.
 */
function paintLabels(surface: Surface, { series }: Lane, marks: readonly Mark[], writesValues: boolean): void {
  const { context, colours, width } = surface;
  let countsFrom = -Infinity;
  let valuesFrom = -Infinity;
  context.textAlign = 'left';
  for (const { index, x, y } of marks) {
    const time = series.times[index];
    const count = series.times[index - 1] === time ? 0 : series.countBefore(time, true) - index;
    if (count > 1 && x > countsFrom && marks.length < width / 4) {
      countsFrom = x + label(surface, `×${count}`, x - 3, surface.height - 2, colours.muted) + 8;
    }
    if (writesValues && x > valuesFrom && x < width - 40) {
      const left = Math.max(x, 2);
      valuesFrom = left + label(surface, formatBrief(series.valueAt(index), 28), left, y - 7, colours.text) + 10;
    }
  }
}

/** Writes a text with a halo, so that it is legible across lines. Returns its width. */
function label({ context, colours }: Surface, text: string, x: number, y: number, colour: string): number {
  Object.assign(context, { strokeStyle: colours.panel, fillStyle: colour, lineWidth: 3, lineJoin: 'round' });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
  return context.measureText(text).width;
}
