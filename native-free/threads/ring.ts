// A lock-free ring buffer in shared memory, for one writing and one reading thread (Lamport's single-producer,
// single-consumer queue). Each end owns one counter, and advances it only after it has copied the data. The writer's
// counter is never behind the reader's, and never more than the capacity ahead.
//
// Neither end blocks. Each has a private backlog of records, and the ring carries a plain stream of 32-bit words
// between the two backlogs. A record that is larger than the ring therefore passes in pieces.
import { copyInts, grown } from '../columns.js';

// These are indexes of words. Each counter has 128 bytes to itself, because processors fetch cache lines in pairs. Both
// count words, and wrap round at 2^32.
const WRITTEN = 0;
const READ = 32;
const DATA = 64;

/** Allocates the shared memory of a ring. `bytes` must be a power of two, and does not limit the size of a record. */
export function createRing(bytes: number): SharedArrayBuffer {
  if (!(bytes >= 8 && bytes <= 2 ** 30 && Number.isInteger(Math.log2(bytes)))) {
    throw new RangeError(`A ring's size must be a power of two from 8 to 2^30 bytes, not ${bytes}`);
  }
  return new SharedArrayBuffer(4 * DATA + bytes);
}

/**
 * One end of a ring, with its backlog of records. A record is two header words, of which the first is the length of the
 * payload in bytes, and then the payload, padded to a multiple of 8 bytes.
 */
abstract class RingEnd {
  /**
   * These are three views of the backlog. The payload at `offset` starts at `ints[offset]`, `doubles[offset / 2]` and
   * `bytes[4 * offset]`.
   */
  ints: Int32Array = new Int32Array(32);
  doubles: Float64Array = new Float64Array(this.ints.buffer);
  bytes: Uint8Array = new Uint8Array(this.ints.buffer);
  /** The counter of this end: the number of words that it has moved so far. Callers only read it. */
  position = 0;
  protected readonly shared: Int32Array;
  protected readonly capacity: number;
  /** The backlog is `ints[start..end)`. */
  protected start = 0;
  protected end = 0;

  constructor(ring: SharedArrayBuffer) {
    this.shared = new Int32Array(ring);
    this.capacity = this.shared.length - DATA;
  }

  /** Makes room for `words` more at the end of the backlog. Allocates only if the backlog is larger than ever. */
  protected makeRoom(words: number): void {
    if (this.start === this.end) this.start = this.end = 0;
    if (this.end + words <= this.ints.length) return;
    this.ints.copyWithin(0, this.start, this.end);
    this.end -= this.start;
    this.start = 0;
    if (2 * (this.end + words) <= this.ints.length) return;
    this.ints = grown(this.ints, this.end + words);
    this.doubles = new Float64Array(this.ints.buffer);
    this.bytes = new Uint8Array(this.ints.buffer);
  }
}

/** The producing end. Only one thread may use it. It never blocks. */
export class RingWriter extends RingEnd {
  /** The reader's counter as it was last seen. Reading it again costs a cache miss. */
  private knownRead = 0;

  /** Adds a record to the backlog and returns its offset, for the caller to fill before any other call. */
  append(byteLength: number): number {
    const words = recordWords(byteLength);
    this.makeRoom(words);
    const header = this.end;
    this.ints[header] = byteLength;
    this.end += words;
    return header + 2;
  }

  /** Adds the bytes that `takeAll` returned at another ring, to relay its stream. */
  appendAll(bytes: Uint8Array): void {
    this.makeRoom(bytes.length >> 2);
    this.bytes.set(bytes, 4 * this.end);
    this.end += bytes.length >> 2;
  }

  /** Publishes as much of the backlog as fits, with one store. Returns whether all of it has gone. */
  flush(): boolean {
    const waiting = this.end - this.start;
    if (waiting === 0) return true;
    if (waiting > this.free()) this.knownRead = Atomics.load(this.shared, READ);
    const words = Math.min(waiting, this.free());
    const place = this.position & (this.capacity - 1);
    const beforeWrap = Math.min(words, this.capacity - place);
    copyInts(this.ints, this.start, this.shared, DATA + place, beforeWrap);
    copyInts(this.ints, this.start + beforeWrap, this.shared, DATA, words - beforeWrap);
    this.start += words;
    this.position = (this.position + words) | 0;
    Atomics.store(this.shared, WRITTEN, this.position);
    return words === waiting;
  }

  private free(): number {
    return this.capacity - ((this.position - this.knownRead) | 0);
  }
}

/** The consuming end. Only one thread may use it. It never blocks. */
export class RingReader extends RingEnd {
  /** The length of the payload that `next` returned last. */
  byteLength = 0;

  /**
   * Moves published words from the ring into the backlog: all of them, unless `words` says how many. Earlier offsets
   * become invalid. Returns whether it moved any.
   */
  poll(words = (Atomics.load(this.shared, WRITTEN) - this.position) | 0): boolean {
    if (words === 0) return false;
    this.makeRoom(words);
    const place = this.position & (this.capacity - 1);
    const beforeWrap = Math.min(words, this.capacity - place);
    copyInts(this.shared, DATA + place, this.ints, this.end, beforeWrap);
    copyInts(this.shared, DATA, this.ints, this.end + beforeWrap, words - beforeWrap);
    this.end += words;
    this.position = (this.position + words) | 0;
    Atomics.store(this.shared, READ, this.position);
    return true;
  }

  /** Removes the whole backlog for relaying, even if its last record is incomplete. It is valid until the next poll. */
  takeAll(): Uint8Array {
    return this.bytes.subarray(4 * this.start, 4 * (this.start = this.end));
  }

  /**
   * Removes the next complete record from the backlog, and returns the offset of its payload, or -1 if there is none.
   */
  next(): number {
    const header = this.start;
    if (header === this.end) return -1;
    const following = header + recordWords(this.ints[header]);
    if (following > this.end) return -1;
    this.byteLength = this.ints[header];
    this.start = following;
    return header + 2;
  }
}

function recordWords(byteLength: number): number {
  return 2 + (((byteLength + 7) >> 3) << 1);
}
