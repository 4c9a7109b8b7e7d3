// On a cluster, a worker writes to a ring buffer for every other worker, just as on one machine. The bridge runs on the
// main thread of a worker process, and moves the bytes of the buffers for remote workers over reliable links.
// Invariant: each stream stays whole and in order, which is all that Time Warp and its GVT need. While a link is full,
// its buffers are not read, so their writers stop speculating.
import { Decoder, Encoder } from '@msgpack/msgpack';
import { Doorbells } from '../../../native-free/threads/doorbell.js';
import { RingReader, RingWriter } from '../../../native-free/threads/ring.js';
import type { ReliableLink } from '../../nats/transport/reliable-link.js';
import type { Plan } from '../plan.js';
import { threadsByWorker } from '../transport/thread-numbers.js';
import type { BridgeEnd } from '../transport/shared-memory.js';

/** A piece of the stream from one worker to another. A batch has one for each pair of workers with new bytes. */
type Chunk = [from: number, to: number, bytes: Uint8Array];

interface Outlet {
  readonly from: number;
  readonly to: number;
  readonly reader: RingReader;
}

export class Bridge {
  private readonly outlets = new Map<ReliableLink, Outlet[]>();
  private readonly inlets = new Map<number, RingWriter>();
  /** The writers that hold more than their ring buffers can take, and the workers that they lead to. */
  private readonly backlogged = new Map<RingWriter, number>();
  private readonly threadOf: Int32Array;
  private readonly end: BridgeEnd;
  private readonly doorbells: Doorbells;
  private readonly roomDoorbells: Doorbells;
  private readonly encoder = new Encoder();
  private readonly decoder = new Decoder();
  private isClosed = false;

  constructor(
    private readonly plan: Plan,
    linkTo: (worker: number) => ReliableLink,
  ) {
    const { rings, doorbells, bridge } = plan.memory;
    const { isRemote, messageDoorbell, roomDoorbell } = (this.end = bridge as BridgeEnd);
    this.threadOf = threadsByWorker(plan);
    rings.forEach((row, from) =>
      row.forEach((ring, to) => {
        if (isRemote[from] === isRemote[to]) return;
        if (isRemote[from]) return void this.inlets.set(from * plan.workers + to, new RingWriter(ring));
        if (!this.outlets.has(linkTo(to))) this.outlets.set(linkTo(to), []);
        this.outlets.get(linkTo(to))?.push({ from, to, reader: new RingReader(ring) });
      }),
    );
    this.doorbells = new Doorbells(doorbells, messageDoorbell);
    this.roomDoorbells = new Doorbells(doorbells, roomDoorbell);
    void this.sendOnRings();
  }

  /** Sends what the local workers have written. It must also be called when a link has room again. */
  send(): void {
    for (const [link, outlets] of this.outlets) {
      if (link.isFull) continue;
      const batch: Chunk[] = [];
      for (const { from, to, reader } of outlets) {
        if (!reader.poll()) continue;
        batch.push([from, to, reader.takeAll()]);
        // The writer may be asleep until there is room for more.
        this.doorbells.ring(this.threadOf[from]);
      }
      if (batch.length > 0) link.send(this.encoder.encode(batch));
    }
  }

  receive(batch: Uint8Array): void {
    const hadBacklog = this.backlogged.size > 0;
    for (const [from, to, bytes] of this.decoder.decode(batch) as Chunk[]) {
      const writer = this.inlets.get(from * this.plan.workers + to) as RingWriter;
      writer.appendAll(bytes);
      if (!this.flush(writer, to)) this.backlogged.set(writer, to);
    }
    if (!hadBacklog && this.backlogged.size > 0) void this.drainBacklogs();
  }

  close(): void {
    this.isClosed = true;
    for (const doorbell of [this.end.messageDoorbell, this.end.roomDoorbell]) this.doorbells.ring(doorbell);
  }

  private async sendOnRings(): Promise<void> {
    while (!this.isClosed) {
      const ring = this.doorbells.nextRing();
      this.send();
      await ring;
    }
  }

  private async drainBacklogs(): Promise<void> {
    while (!this.isClosed) {
      const ring = this.roomDoorbells.nextRing();
      for (const [writer, to] of this.backlogged) if (this.flush(writer, to)) this.backlogged.delete(writer);
      if (this.backlogged.size === 0) return;
      await ring;
    }
  }

  private flush(writer: RingWriter, to: number): boolean {
    const isDone = writer.flush();
    this.doorbells.ring(this.threadOf[to]);
    return isDone;
  }
}
