import { group } from 'd3-array';
import { escapeXml } from '../tracing/escaping.js';
import { shorten } from '../tracing/spelling.js';
import { labelOf, varying, type Axis, type Value } from './design.js';
import { describeIntervals, type PointResult, type Results } from './results.js';
import { categoryScale, linearScale, type Scale } from './scales.js';

const MOST_PANELS = 12;
/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999'];
const PANEL = { width: 460, height: 300, left: 76, right: 24, top: 34, bottom: 50 };
const LINE_HEIGHT = 18;

interface Across {
  readonly name: string;
  readonly scale: Scale<Value>;
  readonly isNumeric: boolean;
}

/** A panel for each measure. The first parameter that varies runs across, and the others make the series. */
export function plotSvg(title: string, results: Results): string {
  const [first, ...others] = varying(results.design.axes);
  const series = [...group(results.points, ({ params }) => labelOf(params, others))];
  const shown = series.slice(0, COLOURS.length);
  const measures = results.measures.slice(0, MOST_PANELS);
  const notes = [describeIntervals(results)];
  if (series.length > shown.length) notes.push(`only the first ${shown.length} of ${series.length} series`);
  if (results.measures.length > MOST_PANELS) {
    notes.push(`only the first ${MOST_PANELS} of ${results.measures.length} measures`);
  }
  const failed = results.points.filter(({ failures }) => failures.length > 0).length;
  if (failed > 0) notes.push(`runs failed at ${failed} of ${results.points.length} points`);

  const lineY = (line: number): number => 26 + LINE_HEIGHT * line;
  const legend = (others.length === 0 ? [] : shown).map(([label], index) => {
    const y = lineY(1 + notes.length + index);
    return `<circle cx="22" cy="${y - 4}" r="5" fill="${COLOURS[index]}"/>${text(34, y, shorten(label, 60))}`;
  });
  const top = lineY(notes.length + legend.length) + 8;
  const columns = measures.length > 4 ? 3 : measures.length > 1 ? 2 : 1;
  const [width, height] = [columns * PANEL.width, top + Math.ceil(measures.length / columns) * PANEL.height];
  const across = acrossOf(first);
  const panels = measures.map((name, index) => {
    const [x, y] = [(index % columns) * PANEL.width, top + Math.floor(index / columns) * PANEL.height];
    const content = panel(
      name,
      index,
      across,
      shown.map(([, points]) => points),
    );
    return `<g transform="translate(${x} ${y})">\n${content.join('\n')}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    text(16, lineY(0), shorten(title, 48 * columns), 'font-size="15" font-weight="bold"'),
    ...notes.map((note, index) => text(16, lineY(1 + index), note, 'fill="#555"')),
    ...legend,
    ...panels,
    '</svg>\n',
  ].join('\n');
}

function acrossOf({ name, values }: Axis = { name: '', values: [''] }): Across {
  const isNumeric = values.every((value) => Number.isFinite(value));
  return { name, isNumeric, scale: isNumeric ? linearScale(values as number[]) : categoryScale(values) };
}

function panel(name: string, measure: number, across: Across, series: readonly (readonly PointResult[])[]): string[] {
  const [left, right, top, bottom] = [PANEL.left, PANEL.width - PANEL.right, PANEL.top, PANEL.height - PANEL.bottom];
  const figures = series.flat().flatMap(({ estimates }) => {
    const { mean, low, high } = estimates[measure];
    return [mean, low, high].filter((figure): figure is number => Number.isFinite(figure));
  });
  const up = linearScale(figures);
  const xOf = (value: Value): number => round(left + 12 + across.scale.share(value) * (right - left - 24));
  const yOf = (value: number): number => round(bottom - up.share(value) * (bottom - top));

  const marks = series.map((points, index) => {
    // Side by side, so that the intervals of one category do not hide each other.
    const shift = across.isNumeric ? 0 : 7 * (index - (series.length - 1) / 2);
    const placed = points.map(({ params, estimates }) => ({
      x: round(xOf(across.name === '' ? '' : params[across.name]) + shift),
      ...estimates[measure],
    }));
    let [line, bars, dots, isJoined] = ['', '', '', false];
    for (const { x, mean, low, high } of placed.sort((first, second) => first.x - second.x)) {
      if (mean !== null) {
        line += `${isJoined ? 'L' : 'M'}${x} ${yOf(mean)}`;
        dots += `<circle cx="${x}" cy="${yOf(mean)}" r="${placed.length > 50 ? 1 : 3}"/>`;
      }
      if (low !== null && high !== null) bars += `M${x} ${yOf(low)}V${yOf(high)}m-3 0h6M${x} ${yOf(low)}m-3 0h6`;
      isJoined = across.isNumeric && mean !== null;
    }
    return `<g fill="${COLOURS[index]}" stroke="${COLOURS[index]}"><path d="${line}${bars}" fill="none" stroke-width="1.3"/>${dots}</g>`;
  });
  const longestTick = Math.floor(56 / across.scale.ticks.length);
  return [
    text(left, top - 12, shorten(name, 48), 'font-weight="bold"'),
    ...up.ticks.map(
      (tick) =>
        `<path d="M${left} ${yOf(tick)}H${right}" stroke="#e2e2e2"/>` +
        text(left - 8, yOf(tick) + 4, spellTick(tick), 'text-anchor="end"'),
    ),
    `<path d="M${left} ${bottom}H${right}" stroke="#555"/>`,
    ...across.scale.ticks.map((tick) => {
      const label = typeof tick === 'number' ? spellTick(tick) : shorten(String(tick), longestTick);
      return `<path d="M${xOf(tick)} ${bottom}v5" stroke="#555"/>${text(xOf(tick), bottom + 18, label, 'text-anchor="middle"')}`;
    }),
    text((left + right) / 2, bottom + 38, shorten(across.name, 48), 'text-anchor="middle"'),
    ...marks,
  ];
}

function text(x: number, y: number, content: string, style = ''): string {
  return `<text ${`x="${x}" y="${round(y)}" ${style}`.trim()}>${escapeXml(content)}</text>`;
}

function spellTick(tick: number): string {
  const [plain, scientific] = [String(tick), tick.toExponential()];
  return plain.length > 8 && scientific.length < plain.length ? scientific : plain;
}

function round(coordinate: number): number {
  return Math.round(10 * coordinate) / 10;
}
