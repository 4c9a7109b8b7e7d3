// Sorts distinct small integers. Input that is sorted already costs one pass, and a short list is sorted by insertion.
// A longer one is sorted by setting a bit for each id and reading the bits back in order, which leaves the bitmap empty
// for the next call.

/** Up to this many ids are sorted by insertion. */
const FEW = 24;

/** Sorts ids below a fixed limit, in about linear time and without allocating. */
export class IdSorter {
  private readonly bits: Int32Array;
  /** Has a bit for each word of `bits` that is not empty, so that a few ids in a wide range are found quickly. */
  private readonly summary: Int32Array;

  constructor(limit: number) {
    this.bits = new Int32Array((limit >> 5) + 1);
    this.summary = new Int32Array((limit >> 10) + 1);
  }

  /** Sorts `ids[0..count)` in place. Returns false, and leaves the contents undefined, if an id occurs twice. */
  sort(ids: Int32Array, count: number): boolean {
    if (isAscending(ids, count)) return true;
    if (count > FEW) return this.sortByBitmap(ids, count);
    sortByInsertion(ids, count);
    return isAscending(ids, count);
  }

  private sortByBitmap(ids: Int32Array, count: number): boolean {
    const { bits, summary } = this;
    for (let index = 0; index < count; index++) {
      const id = ids[index];
      bits[id >> 5] |= 1 << id;
      summary[id >> 10] |= 1 << (id >> 5);
    }
    let written = 0;
    for (let group = 0; written < count && group < summary.length; group++) {
      for (let words = summary[group]; words !== 0; words &= (words - 1) | 0) {
        const word = (group << 5) + lowestBit(words);
        for (let rest = bits[word]; rest !== 0; rest &= (rest - 1) | 0) ids[written++] = (word << 5) + lowestBit(rest);
        bits[word] = 0;
      }
      summary[group] = 0;
    }
    return written === count;
  }
}

/** Returns the position of the lowest set bit. `word` must not be 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & (~word + 1));
}

function isAscending(ids: Int32Array, count: number): boolean {
  for (let index = 1; index < count; index++) if (ids[index - 1] >= ids[index]) return false;
  return true;
}

function sortByInsertion(ids: Int32Array, count: number): void {
  for (let index = 1; index < count; index++) {
    const id = ids[index];
    let place = index;
    for (; place > 0 && ids[place - 1] > id; place--) ids[place] = ids[place - 1];
    ids[place] = id;
  }
}

/** Merges the ascending `extra[0..extraCount)` into the ascending `ids[0..count)`, which must have room. */
export function mergeInto(ids: Int32Array, count: number, extra: Int32Array, extraCount: number): void {
  let unmoved = count;
  for (let rest = extraCount; rest > 0; rest--) {
    const id = extra[rest - 1];
    for (; unmoved > 0 && ids[unmoved - 1] > id; unmoved--) ids[unmoved + rest - 1] = ids[unmoved - 1];
    ids[unmoved + rest - 1] = id;
  }
}
