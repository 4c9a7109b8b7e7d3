// The width of a text is estimated from its length, so that a drawing is the same in every browser.
import { shorten } from '../../core/tracing/value-text.js';
import type { Rectangle } from './geometry.js';
import type { Line } from './types.js';

export const LINE_HEIGHT = 14;
const LETTER_WIDTH = 6.6;
const BOLD_LETTER_WIDTH = 8.6;

/** Puts a text on one line, cuts it to length, and replaces the characters that XML cannot hold. */
export function labelFor(text: string, most = 32): string {
  return shorten(text.replace(/\s+/g, ' ').trim(), most).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

/** The width of the widest of the texts. */
export function widthOf(texts: readonly string[], isBold = false): number {
  // Chinese, Japanese and Korean letters are square.
  const lengthOf = (text: string): number => text.replace(/[\u2e80-\ud7a3]/g, '  ').length;
  return (isBold ? BOLD_LETTER_WIDTH : LETTER_WIDTH) * texts.reduce((most, text) => Math.max(most, lengthOf(text)), 0);
}

export function sizeOfLabel(label: readonly string[]): Pick<Rectangle, 'width' | 'height'> {
  return label.length === 0
    ? { width: 0, height: 0 }
    : { width: widthOf(label) + 8, height: LINE_HEIGHT * label.length + 4 };
}

export function labelBox({ label, labelAt }: Pick<Line, 'label' | 'labelAt'>): Rectangle {
  const { width, height } = sizeOfLabel(label);
  return { x: labelAt.x - width / 2, y: labelAt.y - height / 2, width, height };
}
