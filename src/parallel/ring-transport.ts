import type { Doorbells } from '../../native-free/doorbell.js';
import { RingReader, RingWriter } from '../../native-free/ring.js';
import type { Blocks } from './allocation.js';
import type { SharedMemory } from './shared-memory.js';
import type { Transport } from './transport.js';

/** Between the threads of one process. */
export class RingTransport implements Transport {
  readonly writers: readonly RingWriter[];
  readonly readers: readonly RingReader[];
  private readonly threadOf: Int32Array;

  /** `shares` gives each thread its workers. */
  constructor(
    rings: SharedMemory['rings'],
    worker: number,
    shares: Blocks,
    private readonly bells: Doorbells,
  ) {
    this.writers = rings[worker].map((ring) => new RingWriter(ring));
    this.readers = rings.map((row) => new RingReader(row[worker]));
    this.threadOf = shares.owners();
  }

  flush(): boolean {
    const { writers } = this;
    let done = true;
    for (let other = 0; other < writers.length; other++) {
      const { position } = writers[other];
      if (!writers[other].flush()) done = false;
      if (writers[other].position !== position) this.bells.ring(this.threadOf[other]);
    }
    return done;
  }

  poll(): boolean {
    const { readers } = this;
    let found = false;
    for (let other = 0; other < readers.length; other++) {
      if (!readers[other].poll()) continue;
      found = true;
      // The writer may be asleep with more to send.
      this.bells.ring(this.threadOf[other]);
    }
    return found;
  }

  nowMs(): number {
    return performance.now();
  }
}
