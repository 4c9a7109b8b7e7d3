import { escapeXml } from '../../core/tracing/escaping.js';
import { shorten } from '../../core/tracing/value-text.js';

/** Okabe and Ito's palette, which colour-blind readers can tell apart, and a brown. */
export const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#000000',
  '#999999',
  '#8c510a',
];
export const LINE_HEIGHT = 18;
/** The rough width of a letter at the default font size. */
export const LETTER_WIDTH = 7;

export interface Heading {
  readonly title: string;
  readonly notes: readonly string[];
}

/** The y coordinate of the first line below the title and the notes. */
export function belowHeading({ notes }: Heading): number {
  return 26 + LINE_HEIGHT * (1 + notes.length);
}

/** Wraps SVG elements in a document with a white background and a heading. */
export function svgDocument(
  width: number,
  height: number,
  { title, notes }: Heading,
  content: readonly string[],
): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    text(16, 26, shorten(title, Math.floor(width / 9.5)), 'font-size="15" font-weight="bold"'),
    ...notes.map((note, index) => text(16, 26 + LINE_HEIGHT * (1 + index), note, 'fill="#555"')),
    ...content,
    '</svg>\n',
  ].join('\n');
}

/** An SVG text element. `content` is escaped, and `style` is a list of attributes. */
export function text(x: number, y: number, content: string, style = ''): string {
  return `<text ${`x="${round(x)}" y="${round(y)}" ${style}`.trim()}>${escapeXml(content)}</text>`;
}

/** Rounds a coordinate to one decimal, which keeps the files small. */
export function round(coordinate: number): number {
  return Math.round(10 * coordinate) / 10;
}
