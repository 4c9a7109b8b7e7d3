import type { Track } from '../../server/shared/protocol.js';
import { shorten } from '../../core/tracing/value-text.js';

const COUNT = new Intl.NumberFormat('en');
const SHORT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '?' : value > 0 ? '∞' : '−∞';
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(digits)));
}

export function formatValue(value: number | string): string {
  return typeof value === 'number' ? formatNumber(value) : value;
}

/** Formats a value for a label with little room. Long decimals are rounded, also within the text of an object. */
export function formatBrief(value: number | string, most: number): string {
  return shorten(
    formatValue(value).replace(/\d+\.\d{6,}/g, (digits) => formatNumber(+digits, 5)),
    most,
  );
}

export function formatCount(count: number): string {
  return COUNT.format(count);
}

export function formatShort(count: number): string {
  return SHORT.format(count);
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The name of a track, as the manual writes it: `server.phase`, or `server.out.depart`. */
export function labelOf({ path, of, name }: Omit<Track, 'id'>): string {
  return [path, { field: '', input: 'in', output: 'out' }[of], name].filter((part) => part !== '').join('.');
}

/** Parses a decimal number. Any other text gives NaN, including the empty text that `Number` would take for 0. */
export function readNumber(text: string): number {
  return /^\s*[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)\s*$/.test(text) ? Number(text) : NaN;
}
