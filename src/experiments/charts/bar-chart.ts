import { shorten } from '../../core/tracing/value-text.js';
import { belowHeading, COLOURS, LINE_HEIGHT, round, svgDocument, text, type Heading } from './svg.js';

const WIDTH = 820;
const LEFT = 180;
const LONGEST_BAR = 360;
const ROW_HEIGHT = 22;

export interface Bar {
  readonly label: string;
  /** A bar without a value shows only its caption. */
  readonly value?: number;
  /** The half-width of the error bar. */
  readonly margin?: number;
  readonly caption: string;
  /** Whether the bar is highlighted. */
  readonly isChosen: boolean;
}

export interface BarChart extends Heading {
  /** Each group has a scale of its own, which starts at 0. */
  readonly groups: readonly { readonly title: string; readonly bars: readonly Bar[] }[];
}

/** Draws groups of horizontal bars with error bars. */
export function barChartSvg(chart: BarChart): string {
  let y = belowHeading(chart);
  const content = chart.groups.flatMap(({ title, bars }) => {
    const most = Math.max(...bars.map(({ value = 0, margin = 0 }) => value + Math.min(margin, value)));
    const xOf = (value: number): number => round(LEFT + LONGEST_BAR * Math.max(0, Math.min(1, value / most) || 0));
    y += LINE_HEIGHT;
    const heading = text(16, y, title, 'font-weight="bold"');
    const rows = bars.map(({ label, value, margin = 0, caption, isChosen }) => {
      y += ROW_HEIGHT;
      const name = text(LEFT - 8, y, shorten(label, 22), 'text-anchor="end"');
      if (value === undefined) return name + text(LEFT, y, shorten(caption, 90), 'fill="#555"');
      const low = xOf(value - margin);
      const high = xOf(value + margin);
      return [
        `${name}<path d="M${LEFT} ${y - 4}H${xOf(value)}" stroke="${COLOURS[isChosen ? 0 : 5]}" stroke-width="15"/>`,
        `<path d="M${low} ${y - 8}v8m0 -4H${high}m0 -4v8" stroke="black" fill="none"/>`,
        text(high + 8, y, caption),
      ].join('');
    });
    y += LINE_HEIGHT;
    return [heading, ...rows];
  });
  return svgDocument(WIDTH, y, chart, content);
}
