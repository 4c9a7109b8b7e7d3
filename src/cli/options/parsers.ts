// Parsers for the values of flags. A `collect` function serves a flag that may be repeated.
import { existsSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import { readTime } from '../../files/reading/clock-time.js';

const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)$/i;

function readNumber(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text.replace(/infinity/i, 'Infinity')) : undefined;
}

export function parseNumber(text: string): number {
  const number = readNumber(text);
  if (number === undefined) throw new InvalidArgumentError('Expected a number, such as 100, 0.5 or 1e6.');
  return number;
}

export function wholeNumberParser(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = parseNumber(text);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function parseTime(text: string): number {
  if (text.includes(':') && readTime(text) === undefined) {
    throw new InvalidArgumentError('Expected hh:mm:ss:mmm, with all four fields.');
  }
  const time = readTime(text) ?? parseNumber(text);
  if (time < 0) throw new InvalidArgumentError('Time starts at 0.');
  return time;
}

/** A value that reads as a number or a boolean becomes one. */
export function readValue(text: string): number | boolean | string {
  return text === 'true' || text === 'false' ? text === 'true' : (readNumber(text) ?? text);
}

/** Adds one `key=value`. */
export function collectParam(text: string, params: Record<string, unknown> = {}): Record<string, unknown> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Expected key=value.');
  return { ...params, [text.slice(0, equals)]: readValue(text.slice(equals + 1)) };
}

export function collectText(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Adds one scheduler, or several with commas between them, unless those are part of a file's name. */
export function collectSchedulers(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...(existsSync(text) ? [text] : text.split(',').map((name) => name.trim()))];
}
