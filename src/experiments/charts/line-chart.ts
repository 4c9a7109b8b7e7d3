import { shorten } from '../../core/tracing/value-text.js';
import { categoryScale, linearScale, logScale, stepScale, type Scale, type Value } from './scales.js';
import { belowHeading, COLOURS, LETTER_WIDTH, LINE_HEIGHT, round, svgDocument, text, type Heading } from './svg.js';

const PANEL = { width: 460, height: 300, left: 76, right: 24, top: 34, bottom: 50 };
/** The width of the sample of a line in the legend. */
const SAMPLE_WIDTH = 30;

export interface Point {
  readonly x: Value;
  /** Null leaves a gap in the line. */
  readonly y: number | null;
  /** The ends of the point's error bar. */
  readonly low?: number | null;
  readonly high?: number | null;
}

/** One line of a chart. Series with the same label share an entry in the legend. */
export interface Series {
  readonly label: string;
  /** An index into `COLOURS`. */
  readonly colour: number;
  /**
   * A `dashed` line, with hollow marks, is for figures that were not measured here. A `guide` is dotted, and has no
   * marks.
   */
  readonly style?: 'dashed' | 'guide';
  readonly points: readonly Point[];
}

/** One plot of a chart. `across` is its x axis and `up` is its y axis. Both are linear by default. */
export interface Panel {
  readonly title: string;
  readonly across: { readonly label: string; readonly scale?: 'steps' | 'categories' };
  readonly up?: { readonly label: string; readonly scale?: 'log' | 'from zero' };
  readonly series: readonly Series[];
}

export interface LineChart extends Heading {
  readonly panels: readonly Panel[];
}

/** Draws the panels in a grid, under one heading and one legend. */
export function lineChartSvg(chart: LineChart): string {
  const { panels } = chart;
  const columns = panels.length > 4 || panels.length === 3 ? 3 : panels.length > 1 ? 2 : 1;
  const width = columns * PANEL.width;
  const labelled = panels.flatMap(({ series }) => series).filter(({ label }) => label !== '');
  let x = 16;
  let y = belowHeading(chart);
  const legend = [...new Map(labelled.map((series) => [series.label, series])).values()].map((series) => {
    const label = shorten(series.label, 56);
    const room = SAMPLE_WIDTH + 16 + LETTER_WIDTH * label.length;
    if (x > 16 && x + room > width) {
      x = 16;
      y = y + LINE_HEIGHT;
    }
    const start = x;
    x += room;
    return draw(series, `M${start} ${y - 4}h24`, '', [[start + 12, y - 4]]) + text(start + SAMPLE_WIDTH, y, label);
  });
  const top = y + 8 - (legend.length === 0 ? LINE_HEIGHT : 0);
  const placed = panels.map((panel, index) => {
    const corner = `${(index % columns) * PANEL.width} ${top + Math.floor(index / columns) * PANEL.height}`;
    return `<g transform="translate(${corner})">\n${drawPanel(panel).join('\n')}\n</g>`;
  });
  return svgDocument(width, top + Math.ceil(panels.length / columns) * PANEL.height, chart, [...legend, ...placed]);
}

function scalesOf({ across, up, series }: Panel): [Scale<Value>, Scale<number>] {
  const points = series.flatMap((each) => each.points);
  const xs = [...new Set(points.map(({ x }) => x))];
  const ys = points.flatMap(({ y, low, high }) => [y, low, high]).filter((y): y is number => Number.isFinite(y));
  return [
    across.scale === 'categories'
      ? categoryScale(xs)
      : (across.scale === 'steps' ? stepScale : linearScale)(xs as number[]),
    up?.scale === 'log' ? logScale(ys.filter((y) => y > 0)) : linearScale(up?.scale === 'from zero' ? [0, ...ys] : ys),
  ];
}

function drawPanel(panel: Panel): string[] {
  const left = PANEL.left;
  const right = PANEL.width - PANEL.right;
  const top = PANEL.top;
  const bottom = PANEL.height - PANEL.bottom;
  const [across, up] = scalesOf(panel);
  const xOf = (value: Value): number => round(left + 12 + across.share(value) * (right - left - 24));
  const yOf = (value: number): number => round(bottom - (Math.max(0, up.share(value)) || 0) * (bottom - top));
  const hasLines = panel.across.scale !== 'categories';
  const marks = panel.series.map((series, index) => {
    // The series of one category stand side by side, so that their error bars do not hide each other.
    const shift = hasLines ? 0 : 7 * (index - (panel.series.length - 1) / 2);
    const placed = series.points.map((point) => ({ ...point, x: round(xOf(point.x) + shift) }));
    const dots: number[][] = [];
    let line = '';
    let bars = '';
    let isJoined = false;
    for (const { x, y, low = null, high = null } of placed.sort((first, second) => first.x - second.x)) {
      if (y !== null) {
        line += `${isJoined ? 'L' : 'M'}${x} ${yOf(y)}`;
        dots.push([x, yOf(y)]);
      }
      if (low !== null && high !== null) bars += `M${x} ${yOf(low)}V${yOf(high)}m-3 0h6M${x} ${yOf(low)}m-3 0h6`;
      isJoined = hasLines && y !== null;
    }
    return draw(series, line, bars, dots);
  });
  const longestTick = Math.floor(56 / across.ticks.length);
  const upright = `transform="rotate(-90)" text-anchor="middle"`;
  return [
    text(left, top - 12, shorten(panel.title, 48), 'font-weight="bold"'),
    ...up.ticks.map(
      (tick) =>
        `<path d="M${left} ${yOf(tick)}H${right}" stroke="#e2e2e2"/>` +
        text(left - 8, yOf(tick) + 4, spellTick(tick), 'text-anchor="end"'),
    ),
    `<path d="M${left} ${bottom}H${right}" stroke="#555"/>`,
    ...across.ticks.map((tick) => {
      const label = typeof tick === 'number' ? spellTick(tick) : shorten(String(tick), longestTick);
      return `<path d="M${xOf(tick)} ${bottom}v5" stroke="#555"/>${text(xOf(tick), bottom + 18, label, 'text-anchor="middle"')}`;
    }),
    text((left + right) / 2, bottom + 38, shorten(panel.across.label, 48), 'text-anchor="middle"'),
    ...(panel.up === undefined ? [] : [text(-(top + bottom) / 2, 22, panel.up.label, upright)]),
    ...marks,
  ];
}

function draw({ colour, style }: Series, line: string, bars: string, dots: readonly number[][]): string {
  const ink = COLOURS[colour % COLOURS.length];
  const dashes = style === undefined ? '' : ` stroke-dasharray="${style === 'guide' ? '2 3' : '6 4'}"`;
  const circles = dots.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="${dots.length > 50 ? 1 : 3}"/>`);
  return [
    `<g fill="${style === undefined ? ink : 'white'}" stroke="${ink}" stroke-width="1.3">`,
    `<path d="${line}" fill="none"${dashes}/>${bars === '' ? '' : `<path d="${bars}"/>`}`,
    `${style === 'guide' ? '' : circles.join('')}</g>`,
  ].join('');
}

function spellTick(tick: number): string {
  const plain = String(tick);
  const scientific = tick.toExponential();
  return plain.length > 7 && scientific.length < plain.length ? scientific : plain;
}
