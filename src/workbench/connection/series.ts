// The events of one track, stored so that a time view of millions of them draws quickly. Times never decrease, so a
// time is found by binary search. Each aligned block of 64 values, and of 4096, holds the least and the greatest of its
// finite values, so the extremes of a range are found mostly from whole blocks.

/** The base-2 logarithms of the block sizes. */
const BLOCK_BITS = [6, 12];

/** Returns the column itself if it has room for `length` items, and otherwise a larger copy. */
export function grown<Column extends Float64Array | Uint32Array | Uint8Array>(column: Column, length: number): Column {
  if (length <= column.length) return column;
  const larger = new (column.constructor as new (length: number) => Column)(2 * length);
  larger.set(column);
  return larger;
}

/** The events of one track in their order, as columns. */
export class Series {
  length = 0;
  times = new Float64Array(16);
  steps = new Uint32Array(16);
  /** The value of a text is its index in `texts`. */
  values = new Float64Array(16);
  isText = new Uint8Array(16);
  readonly texts: string[] = [];
  hasNumbers = false;
  private readonly indices = new Map<string, number>();
  private readonly lows: number[][] = BLOCK_BITS.map(() => []);
  private readonly highs: number[][] = BLOCK_BITS.map(() => []);

  add(time: number, step: number, given: number | string): void {
    const index = this.length++;
    if (index === this.times.length) {
      this.times = grown(this.times, this.length);
      this.values = grown(this.values, this.length);
      this.steps = grown(this.steps, this.length);
      this.isText = grown(this.isText, this.length);
    }
    const value = typeof given === 'number' ? given : this.indexOfText(given);
    this.times[index] = time;
    this.steps[index] = step;
    this.values[index] = value;
    this.isText[index] = +(typeof given === 'string');
    this.hasNumbers ||= typeof given === 'number';
    const isFinite = Number.isFinite(value);
    for (let level = 0; level < BLOCK_BITS.length; level++) {
      const block = index >> BLOCK_BITS[level];
      this.lows[level][block] = Math.min(this.lows[level][block] ?? Infinity, isFinite ? value : Infinity);
      this.highs[level][block] = Math.max(this.highs[level][block] ?? -Infinity, isFinite ? value : -Infinity);
    }
  }

  valueAt(index: number): number | string {
    return this.isText[index] === 1 ? this.texts[this.values[index]] : this.values[index];
  }

  /** The number of events before a time, or with `isInclusive` up to and including it. */
  countBefore(time: number, isInclusive = false): number {
    let low = 0;
    let high = this.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] < time || (isInclusive && this.times[middle] === time)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The least and the greatest finite value, from the index `from` up to, but not including, `to`. */
  extremes(from: number, to: number): [low: number, high: number] {
    let low = Infinity;
    let high = -Infinity;
    for (let index = from; index < to;) {
      let level = BLOCK_BITS.length - 1;
      while (level >= 0 && (index % (1 << BLOCK_BITS[level]) !== 0 || index + (1 << BLOCK_BITS[level]) > to)) level--;
      if (level >= 0) {
        low = Math.min(low, this.lows[level][index >> BLOCK_BITS[level]]);
        high = Math.max(high, this.highs[level][index >> BLOCK_BITS[level]]);
        index += 1 << BLOCK_BITS[level];
      } else if (Number.isFinite(this.values[index++])) {
        low = Math.min(low, this.values[index - 1]);
        high = Math.max(high, this.values[index - 1]);
      }
    }
    return [low, high];
  }

  private indexOfText(text: string): number {
    const position = this.indices.get(text) ?? this.texts.push(text) - 1;
    this.indices.set(text, position);
    return position;
  }
}
