import type { Doorbells } from '../../../native-free/threads/doorbell.js';
import { RingReader, RingWriter } from '../../../native-free/threads/ring.js';
import type { SharedMemory } from './shared-memory.js';
import { CLUSTER_ROUND_MS, type Transport } from './transport.js';

/** A transport over ring buffers in shared memory. On a cluster, the `Bridge` is at the far end of some of them. */
export class RingTransport implements Transport {
  readonly writers: readonly RingWriter[];
  readonly readers: readonly RingReader[];
  readonly roundMs: number;
  /** For each worker: the doorbells of the threads that read what is sent to it, and that write what comes from it. */
  private readonly readerDoorbells: Int32Array;
  private readonly writerDoorbells: Int32Array;

  constructor(
    { rings, bridge }: SharedMemory,
    worker: number,
    threadOf: Int32Array,
    private readonly doorbells: Doorbells,
  ) {
    this.writers = rings[worker].map((ring) => new RingWriter(ring));
    this.readers = rings.map((row) => new RingReader(row[worker]));
    this.roundMs = bridge?.isRemote.includes(true) === true ? CLUSTER_ROUND_MS : 0;
    const doorbellsWith = (remote: number | undefined): Int32Array =>
      threadOf.map((thread, other) => (bridge?.isRemote[other] === true ? (remote as number) : thread));
    this.readerDoorbells = doorbellsWith(bridge?.messageDoorbell);
    this.writerDoorbells = doorbellsWith(bridge?.roomDoorbell);
  }

  flush(): boolean {
    const { writers } = this;
    let done = true;
    for (let other = 0; other < writers.length; other++) {
      const { position } = writers[other];
      if (!writers[other].flush()) done = false;
      if (writers[other].position !== position) this.doorbells.ring(this.readerDoorbells[other]);
    }
    return done;
  }

  poll(): boolean {
    const { readers } = this;
    let found = false;
    for (let other = 0; other < readers.length; other++) {
      if (!readers[other].poll()) continue;
      found = true;
      // The writer may be asleep until there is room for more.
      this.doorbells.ring(this.writerDoorbells[other]);
    }
    return found;
  }

  nowMs(): number {
    return performance.now();
  }
}
