import { RingReader, RingWriter } from '../../../../native-free/threads/ring.js';
import { encodeValue } from '../../../core/copying/msgpack.js';
import type { Kernel } from '../../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../../core/kernel/layout/flat-network.js';
import { forEachLink } from '../../../core/kernel/routing/cell-block.js';
import { outgoingNumber, type RemoteRoutes } from '../../../core/kernel/routing/router.js';
import { decodeMessage, deliverMirror } from '../../transport/decode-message.js';
import type { SharedMemory } from '../../transport/shared-memory.js';

// A record is the input, a tag, and then a double or msgpack. The tag is twice the entry in `senders`, plus one of these.
const NUMBER = 0;
const VALUE = 1;
const NO_TAG = 2 ** 30 - 1;
const HEADER_BYTES = 8;

/**
 * Carries one worker's mail to and from the others. A bag must be in order of sender, and each ring is, so they are merged.
 * For that, a worker's own mail to an input that others also feed goes through a ring too.
 */
export class RingRoutes implements RemoteRoutes {
  readonly targets: Int32Array;
  /** Only cells ask. */
  readonly hasRemoteReceivers: Uint8Array;
  /** Those sent to other workers. */
  remoteMessages = 0;
  /** By route: its sender plus 1, or 0 if it needs no ring. */
  private readonly senders: Int32Array;
  private readonly receivers: Int32Array;
  /** By worker, made when first needed. An end keeps its place in the ring, so it must last. */
  private readonly writers: RingWriter[] = [];
  private readonly allReaders: RingReader[] = [];
  /** Those that any route uses. */
  private usedWriters: readonly RingWriter[] = [];
  private readers: readonly RingReader[] = [];
  /** By reader, while delivering: the offset of its next record, or -1. */
  private readonly heads: Int32Array;

  constructor(
    private readonly network: FlatNetwork,
    public owners: Int32Array,
    readonly worker: number,
    private readonly rings: SharedMemory['rings'],
    private readonly isClassic: boolean,
  ) {
    this.hasRemoteReceivers = new Uint8Array(network.modelCount);
    this.heads = new Int32Array(rings.length);
    this.targets = new Int32Array(network.routeCount);
    this.receivers = network.routes.receivers;
    this.senders = new Int32Array(network.routeCount);
    this.reroute(owners);
  }

  /** In place, since the kernel's compiled code holds on to the arrays. */
  reroute(owners: Int32Array): void {
    const { worker, rings, isClassic, receivers } = this;
    const { routes, modelTable } = this.network;
    const { firstRoute, targets } = routes;
    const forEachRoute = (isOwn: boolean, visit: (route: number, input: number, sender: number) => void): void => {
      for (let model = 0; model < owners.length; model++) {
        if ((owners[model] === worker) !== isOwn) continue;
        const end = firstRoute[modelTable.firstOutput[model + 1]];
        for (let route = firstRoute[modelTable.firstOutput[model]]; route < end; route++) {
          visit(route, targets[route] < 0 ? ~targets[route] : targets[route], model);
        }
      }
    };
    const isShared = new Uint8Array(modelTable.modelOfInput.length);
    const [isSource, isDestination] = [0, 1].map(() => new Uint8Array(rings.length).fill(+isClassic));
    isSource[worker] = 1;
    forEachRoute(false, (route, input, sender) => {
      if (owners[receivers[route]] === worker) isShared[input] = isSource[owners[sender]] = 1;
    });
    this.owners = owners;
    this.targets.set(targets);
    if (this.usedWriters.length > 0) this.senders.fill(0);
    forEachRoute(true, (route, input, sender) => {
      const to = owners[receivers[route]];
      if (to === worker && isShared[input] === 0) return;
      isDestination[to] = 1;
      this.senders[route] = sender + 1;
      this.targets[route] = ~input;
    });
    if (this.usedWriters.length > 0) this.hasRemoteReceivers.fill(0);
    forEachLink(modelTable.kinds, owners, (cell, reader) => {
      if (owners[cell] === worker) this.hasRemoteReceivers[cell] = isDestination[owners[reader]] = 1;
      if (owners[reader] === worker) isSource[owners[cell]] = 1;
    });
    this.readers = rings.flatMap((row, from) =>
      isSource[from] === 0 ? [] : (this.allReaders[from] ??= new RingReader(row[worker])),
    );
    this.usedWriters = rings[worker].flatMap((ring, to) =>
      isDestination[to] === 0 ? [] : (this.writers[to] ??= new RingWriter(ring)),
    );
  }

  isRemote(route: number): boolean {
    return this.senders[route] !== 0;
  }

  sendNumber(route: number): void {
    writeNumber(this.writerFor(route), ~this.targets[route], this.senders[route]);
  }

  sendValue(route: number, value: unknown): void {
    writeValue(this.writerFor(route), ~this.targets[route], this.senders[route], encodeValue(value));
  }

  sendMirror(cell: number, peer: number, content: number | unknown[]): void {
    const [writer, input] = [this.writers[peer], this.network.mirrorInput(cell)];
    this.remoteMessages++;
    if (typeof content !== 'number') return writeValue(writer, input, cell + 1, encodeValue(content));
    outgoingNumber[0] = content;
    writeNumber(writer, input, cell + 1);
  }

  /** In Classic DEVS: tells every worker, this one too, who wants the step. */
  announce(candidates: readonly number[]): void {
    for (const writer of this.usedWriters) {
      const offset = writer.append(4 * candidates.length);
      writer.ints.set(candidates, offset);
    }
  }

  /** Those of all workers. Mail may be behind them in the rings already. */
  readCandidates(): number[] {
    return this.readers.flatMap((reader) => {
      const offset = reader.next();
      return [...reader.ints.subarray(offset, offset + (reader.byteLength >> 2))];
    });
  }

  /** Returns whether everything has gone into the rings. */
  flush(): boolean {
    let done = true;
    for (let index = 0; index < this.usedWriters.length; index++) if (!this.usedWriters[index].flush()) done = false;
    return done;
  }

  poll(): void {
    for (let index = 0; index < this.readers.length; index++) this.readers[index].poll();
  }

  /** Puts all that was polled into the bags. */
  deliver(kernel: Kernel): void {
    const { readers, heads } = this;
    for (let index = 0; index < readers.length; index++) heads[index] = readers[index].next();
    for (;;) {
      let first = -1;
      let least = NO_TAG;
      let second = NO_TAG;
      for (let index = 0; index < readers.length; index++) {
        const tag = heads[index] < 0 ? NO_TAG : readers[index].ints[heads[index] + 1];
        second = Math.min(second, Math.max(least, tag));
        if (tag < least) [first, least] = [index, tag];
      }
      if (first < 0) return;
      heads[first] = deliverBefore(second, readers[first], heads[first], kernel);
    }
  }

  private writerFor(route: number): RingWriter {
    const to = this.owners[this.receivers[route]];
    this.remoteMessages += +(to !== this.worker);
    return this.writers[to];
  }
}

/** That of `outgoingNumber`. */
function writeNumber(writer: RingWriter, input: number, senderEntry: number): void {
  const offset = writer.append(HEADER_BYTES + 8);
  writer.ints[offset] = input;
  writer.ints[offset + 1] = 2 * senderEntry + NUMBER;
  writer.doubles[(offset >> 1) + 1] = outgoingNumber[0];
}

function writeValue(writer: RingWriter, input: number, senderEntry: number, bytes: Uint8Array): void {
  const offset = writer.append(HEADER_BYTES + bytes.length);
  writer.ints[offset] = input;
  writer.ints[offset + 1] = 2 * senderEntry + VALUE;
  writer.bytes.set(bytes, 4 * offset + HEADER_BYTES);
}

/** From the record at `from` on, while their tags are below `tag`. Returns the offset of the first that is left. */
function deliverBefore(tag: number, reader: RingReader, from: number, kernel: Kernel): number {
  const { router, bags, network } = kernel;
  let offset = from;
  for (; offset >= 0 && reader.ints[offset + 1] < tag; offset = reader.next()) {
    const input = reader.ints[offset];
    const isNumber = (reader.ints[offset + 1] & 1) === NUMBER;
    if (network.isMirror(input)) {
      deliverMirror(kernel, input, isNumber ? reader.doubles[(offset >> 1) + 1] : contentOf(reader, offset));
      continue;
    }
    const place = router.reserve(input, network.modelTable.modelOfInput[input]);
    if (isNumber) bags.numbers[place] = reader.doubles[(offset >> 1) + 1];
    else bags.values[place] = decodeMessage(contentOf(reader, offset), input, network);
  }
  return offset;
}

function contentOf({ bytes, byteLength }: RingReader, offset: number): Uint8Array {
  return bytes.subarray(4 * offset + HEADER_BYTES, 4 * offset + byteLength);
}
