import { createRing, RingReader, RingWriter } from '../../../native-free/threads/ring.js';
import type { Transport } from '../transport/transport.js';

/** Words that were put into a ring, and when they may be taken out. */
interface Parcel {
  readonly words: number;
  readonly arrivalMs: number;
}

/** The fake time of the workers of a virtual network. */
export interface Timing {
  nowMs(worker: number): number;
  /** For one sending. */
  delayMs(from: number, to: number): number;
  /** The worker will have something to do at that time. */
  wake(worker: number, atMs: number): void;
}

/** Real rings, whose readers see what was written only after a delay. */
export class VirtualNetwork {
  readonly transports: readonly Transport[];
  /** `parcels[to][from]`, the earliest first. */
  private readonly parcels: Parcel[][][];
  /** By worker: whether it has more to send than there is room for. */
  private readonly isJammed: Uint8Array;

  constructor(
    workers: number,
    ringBytes: number,
    private readonly timing: Timing,
    roundMs: number,
  ) {
    const each = <Item>(make: (worker: number) => Item): Item[] => Array.from({ length: workers }, (_, at) => make(at));
    const rings = each(() => each(() => createRing(ringBytes)));
    this.parcels = each(() => each(() => []));
    this.isJammed = new Uint8Array(workers);
    this.transports = each((worker) => {
      const writers = rings[worker].map((ring) => new RingWriter(ring));
      const readers = rings.map((row) => new RingReader(row[worker]));
      return {
        writers,
        readers,
        roundMs,
        flush: () => this.flush(worker, writers),
        poll: () => this.poll(worker, readers),
        nowMs: () => timing.nowMs(worker),
      };
    });
  }

  nextArrivalMs(worker: number): number {
    return this.parcels[worker].reduce((least, line) => Math.min(least, line[0]?.arrivalMs ?? Infinity), Infinity);
  }

  private flush(from: number, writers: readonly RingWriter[]): boolean {
    const { timing } = this;
    this.isJammed[from] = 0;
    writers.forEach((writer, to) => {
      const { position } = writer;
      if (!writer.flush()) this.isJammed[from] = 1;
      if (writer.position === position) return;
      const line = this.parcels[to][from];
      const arrivalMs = Math.max(timing.nowMs(from) + timing.delayMs(from, to), line.at(-1)?.arrivalMs ?? 0);
      line.push({ words: (writer.position - position) | 0, arrivalMs });
      timing.wake(to, arrivalMs);
    });
    return this.isJammed[from] === 0;
  }

  private poll(to: number, readers: readonly RingReader[]): boolean {
    const nowMs = this.timing.nowMs(to);
    let found = false;
    this.parcels[to].forEach((line, from) => {
      while (line.length > 0 && line[0].arrivalMs <= nowMs) {
        found = readers[from].poll((line.shift() as Parcel).words);
        if (this.isJammed[from] !== 0) this.timing.wake(from, nowMs);
      }
    });
    return found;
  }
}
