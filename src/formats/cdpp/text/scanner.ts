import type { CellValue } from '../../../cells/plan.js';
import { show } from '../../../core/errors.js';
import { readTime, TIME } from '../../../files/reading/clock-time.js';
import { SourceError, type Place, type Source } from './source.js';

const SPACE = /\s*/y;
export const WORD = /\S+/y;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\w.])/y;
const WHOLE = /[+-]?\d+(?![\w.])/y;

/** Reads a text from left to right, and skips spaces. Its patterns must be sticky. */
export class Scanner {
  constructor(
    readonly source: Source,
    public offset = 0,
  ) {}

  get isDone(): boolean {
    return this.skip() === this.source.text.length;
  }

  /** Of what comes next. */
  get place(): Place {
    const { length } = this.source.text;
    return this.source.placeAt(this.skip() < length ? this.offset : this.source.text.trimEnd().length);
  }

  skip(): number {
    SPACE.lastIndex = this.offset;
    SPACE.test(this.source.text);
    return (this.offset = SPACE.lastIndex);
  }

  peek(pattern: RegExp | string): string | undefined {
    const offset = this.skip();
    if (typeof pattern === 'string') return this.source.text.startsWith(pattern, offset) ? pattern : undefined;
    pattern.lastIndex = offset;
    return pattern.exec(this.source.text)?.[0];
  }

  take(pattern: RegExp | string): string | undefined {
    const found = this.peek(pattern);
    this.offset += found?.length ?? 0;
    return found;
  }

  expect(pattern: RegExp | string, expected = show(pattern)): string {
    return this.take(pattern) ?? this.refuse(expected);
  }

  refuse(expected: string): never {
    this.fail(`expected ${expected}, ${this.isDone ? 'but nothing follows' : `not ${show(this.peek(WORD))}`}`);
  }

  fail(reason: string, place = this.place): never {
    throw new SourceError(place, reason);
  }

  whole(expected = 'a whole number'): number {
    return Number(this.expect(WHOLE, expected)) + 0;
  }

  /** `?` is NaN. */
  number(): number {
    if (this.take('?') !== undefined) return NaN;
    return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(this.expect(NUMBER, 'a number or "?"'))));
  }

  value(): CellValue {
    return this.take('[') === undefined ? this.number() : this.list(() => this.number(), ']');
  }

  time(): number {
    const { place } = this;
    return readTime(this.expect(TIME, 'a time such as 00:00:01:500')) ?? this.fail('this time is too large', place);
  }

  /** Such as `(1,-2)`. */
  coordinates(dimensions?: number): number[] {
    const { place } = this;
    this.expect('(', 'coordinates such as (0,1)');
    const numbers = this.list(() => this.whole(), ')');
    if (numbers.length === (dimensions ?? numbers.length)) return numbers;
    this.fail(`the space has ${dimensions} dimensions, but this has ${numbers.length}`, place);
  }

  /** One item or more, with commas between them, and the closing bracket. */
  list<Item>(item: () => Item, closing: string): Item[] {
    const items = [item()];
    while (this.take(',') !== undefined) items.push(item());
    this.expect(closing, `"," or "${closing}"`);
    return items;
  }
}
