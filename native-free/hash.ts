// The hash behind digests, the seeds of random streams and the fingerprints of models. Its state is two 32-bit words,
// and each added word is mixed into both by a round that can be inverted. So two inputs that differ in one word never
// give the same hash. Digests and checkpoints depend on every bit of the result, so it must never change.

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** Spreads every bit of `word` over all 32, by Wellons's lowbias32. No two words give the same result. */
export function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  word = Math.imul(word ^ (word >>> 15), 0x846ca68b);
  return word ^ (word >>> 16);
}

/** An incremental 64-bit hash. It detects accidental differences, and is not cryptographic. */
export class Hash {
  // The words are in a typed array, because V8 boxes a field that outgrows its small integers on some platforms.
  readonly words = Int32Array.of(0x243f6a88, 0x13198a2e);

  copyFrom(other: Hash): this {
    this.words[0] = other.words[0];
    this.words[1] = other.words[1];
    return this;
  }

  addInt(value: number): this {
    const { words } = this;
    const mixed = scramble(words[0] ^ value);
    words[0] = (words[1] + mixed + 0x3c6ef372) | 0;
    words[1] = mixed ^ scramble(words[0]);
    return this;
  }

  addNumber(value: number): this {
    // NaN has many bit patterns, and engines differ in which they store.
    if (value !== value) return this.addInt(0).addInt(0x7ff80000);
    double[0] = value;
    return this.addInt(doubleWords[0]).addInt(doubleWords[1]);
  }

  addString(text: string): this {
    for (let index = 0; index < text.length; index++) this.addInt(text.charCodeAt(index));
    return this.addInt(~text.length);
  }

  addInts(values: Int32Array): this {
    for (let index = 0, length = values.length; index < length; index++) this.addInt(values[index]);
    return this.addInt(values.length);
  }

  addHash(other: Hash): this {
    return this.addInt(other.words[0]).addInt(other.words[1]);
  }
}
