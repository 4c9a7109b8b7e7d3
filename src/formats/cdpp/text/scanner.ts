// The scanner that all the CD++ parsers share. There is no separate pass that makes tokens, because what counts as a
// token in a `.ma` file depends on the key that it belongs to. Instead, a parser asks for the pattern that it expects
// next. The scanner skips white space before each match, and a failed match consumes nothing else, so a parser can try
// alternatives in turn. Every error is a `SourceError` with the place in the original file.
import type { CellValue } from '../../../cells/plan.js';
import { show } from '../../../core/errors.js';
import { readTime, TIME } from '../../../files/reading/clock-time.js';
import { SourceError, type Place, type Source } from './source.js';

const SPACE = /\s*/y;
export const WORD = /\S+/y;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\w.])/y;
const WHOLE = /[+-]?\d+(?![\w.])/y;

/**
 * Reads a source from left to right. A pattern is a literal string, or a regular expression with the sticky flag `y`.
 */
export class Scanner {
  constructor(
    readonly source: Source,
    public offset = 0,
  ) {}

  get isDone(): boolean {
    return this.skip() === this.source.text.length;
  }

  /** The place of the next token, or of the end of the last one if nothing follows. */
  get place(): Place {
    const { length } = this.source.text;
    return this.source.placeAt(this.skip() < length ? this.offset : this.source.text.trimEnd().length);
  }

  /** Skips white space, and returns the new offset. */
  skip(): number {
    SPACE.lastIndex = this.offset;
    SPACE.test(this.source.text);
    return (this.offset = SPACE.lastIndex);
  }

  /** Returns the match of a pattern at the next token, without consuming it. */
  peek(pattern: RegExp | string): string | undefined {
    const offset = this.skip();
    if (typeof pattern === 'string') return this.source.text.startsWith(pattern, offset) ? pattern : undefined;
    pattern.lastIndex = offset;
    return pattern.exec(this.source.text)?.[0];
  }

  /** Consumes and returns the match of a pattern, if there is one. */
  take(pattern: RegExp | string): string | undefined {
    const found = this.peek(pattern);
    this.offset += found?.length ?? 0;
    return found;
  }

  /** Like `take`, but throws if there is no match. `expected` describes the pattern in the error. */
  expect(pattern: RegExp | string, expected = show(pattern)): string {
    return this.take(pattern) ?? this.refuse(expected);
  }

  /** Throws an error that says what was expected, and what is there instead. */
  refuse(expected: string): never {
    this.fail(`expected ${expected}, ${this.isDone ? 'but nothing follows' : `not ${show(this.peek(WORD))}`}`);
  }

  fail(reason: string, place = this.place): never {
    throw new SourceError(place, reason);
  }

  /** Reads an integer. */
  whole(expected = 'a whole number'): number {
    return Number(this.expect(WHOLE, expected)) + 0;
  }

  /** Reads a number. CD++'s undefined value `?` is NaN. */
  number(): number {
    if (this.take('?') !== undefined) return NaN;
    return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(this.expect(NUMBER, 'a number or "?"'))));
  }

  /** Reads a number, or a tuple such as `[1, 2]`. */
  value(): CellValue {
    return this.take('[') === undefined ? this.number() : this.list(() => this.number(), ']');
  }

  /** Reads a time such as `00:00:01:500`, and returns it in milliseconds. */
  time(): number {
    const { place } = this;
    return readTime(this.expect(TIME, 'a time such as 00:00:01:500')) ?? this.fail('this time is too large', place);
  }

  /** Reads coordinates such as `(1,-2)`, and checks their number if `dimensions` is given. */
  coordinates(dimensions?: number): number[] {
    const { place } = this;
    this.expect('(', 'coordinates such as (0,1)');
    const numbers = this.list(() => this.whole(), ')');
    if (numbers.length === (dimensions ?? numbers.length)) return numbers;
    this.fail(`the space has ${dimensions} dimensions, but this has ${numbers.length}`, place);
  }

  /** Reads one or more items with commas between them, and then the closing bracket. */
  list<Item>(item: () => Item, closing: string): Item[] {
    const items = [item()];
    while (this.take(',') !== undefined) items.push(item());
    this.expect(closing, `"," or "${closing}"`);
    return items;
  }
}
