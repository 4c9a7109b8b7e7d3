// Carries one worker's messages to and from the others in lockstep. A bag must be in order of sender. Each ring buffer
// is in that order, so the receiver merges them. For that to work, a worker's own messages to an input that other
// workers also feed go through a ring buffer too.
import { RingReader, RingWriter } from '../../../../native-free/threads/ring.js';
import { encodeInPlace } from '../../../core/copying/msgpack.js';
import type { Kernel } from '../../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../../core/kernel/layout/flat-network.js';
import { forEachCellLink } from '../../../core/kernel/routing/cell-block.js';
import { outgoingNumber } from '../../../core/kernel/routing/router.js';
import { decodeMessage, deliverMirror } from '../../transport/decode-message.js';
import type { SharedMemory } from '../../transport/shared-memory.js';
import { WorkerRoutes } from '../worker-routes.js';

// A record is the input, a tag, and then a double or msgpack. The tag is twice the sender plus 2, plus one of these.
const NUMBER = 0;
const VALUE = 1;
const NO_TAG = 2 ** 30 - 1;
const HEADER_BYTES = 8;

export class RingRoutes extends WorkerRoutes {
  /** The number of messages that it has sent to other workers. */
  remoteMessages = 0;
  /** For each worker, made when first needed. They are kept, since each knows its position in its ring buffer. */
  private readonly writers: RingWriter[] = [];
  private readonly allReaders: RingReader[] = [];
  /** The writers and the readers that some route uses at present. */
  private usedWriters: readonly RingWriter[] = [];
  private readers: readonly RingReader[] = [];
  /** During `deliver`: the offset of each reader's next record, or -1. */
  private readonly heads: Int32Array;

  constructor(
    network: FlatNetwork,
    owners: Int32Array,
    worker: number,
    private readonly rings: SharedMemory['rings'],
    private readonly isClassic: boolean,
  ) {
    super(network, worker);
    this.heads = new Int32Array(rings.length);
    this.reroute(owners);
  }

  /** It also finds the workers that this one sends to and receives from. In Classic DEVS, that is all of them. */
  override reroute(owners: Int32Array): void {
    super.reroute(owners);
    const { worker, rings, receivers, network } = this;
    const isShared = new Uint8Array(network.modelTable.modelOfInput.length);
    const [isSource, isDestination] = [0, 1].map(() => new Uint8Array(rings.length).fill(+this.isClassic));
    isSource[worker] = 1;
    this.forEachRoute(false, (route, sender) => {
      if (owners[receivers[route]] === worker) isShared[this.inputOf(route)] = isSource[owners[sender]] = 1;
    });
    this.forEachRoute(true, (route, sender) => {
      if (isShared[this.inputOf(route)] === 1) this.divert(route, sender);
      if (this.isRemote(route)) isDestination[owners[receivers[route]]] = 1;
    });
    forEachCellLink(network.modelTable.kinds, owners, (cell, reader) => {
      if (owners[cell] === worker) isDestination[owners[reader]] = 1;
      if (owners[reader] === worker) isSource[owners[cell]] = 1;
    });
    this.readers = rings.flatMap((row, from) =>
      isSource[from] === 0 ? [] : (this.allReaders[from] ??= new RingReader(row[worker])),
    );
    this.usedWriters = rings[worker].flatMap((ring, to) =>
      isDestination[to] === 0 ? [] : (this.writers[to] ??= new RingWriter(ring)),
    );
  }

  sendNumber(route: number): void {
    writeNumber(this.writerFor(route), ~this.targets[route], this.senders[route]);
  }

  sendValue(route: number, value: unknown): void {
    writeValue(this.writerFor(route), ~this.targets[route], this.senders[route], encodeInPlace(value));
  }

  sendMirror(cell: number, peer: number, content: number | unknown[]): void {
    const [writer, input] = [this.writers[peer], this.network.mirrorInput(cell)];
    this.remoteMessages++;
    if (typeof content !== 'number') return writeValue(writer, input, cell + 1, encodeInPlace(content));
    outgoingNumber[0] = content;
    writeNumber(writer, input, cell + 1);
  }

  /** In Classic DEVS, tells every worker, this one too, which of this worker's models may be selected. */
  announce(candidates: readonly number[]): void {
    for (const writer of this.usedWriters) {
      const offset = writer.append(4 * candidates.length);
      writer.ints.set(candidates, offset);
    }
  }

  /** Reads what all workers have announced. Their messages may already follow it in the ring buffers. */
  readCandidates(): number[] {
    return this.readers.flatMap((reader) => {
      const offset = reader.next();
      return [...reader.ints.subarray(offset, offset + (reader.byteLength >> 2))];
    });
  }

  /** Returns whether everything has fitted into the ring buffers. */
  flush(): boolean {
    let done = true;
    for (let index = 0; index < this.usedWriters.length; index++) if (!this.usedWriters[index].flush()) done = false;
    return done;
  }

  poll(): void {
    for (let index = 0; index < this.readers.length; index++) this.readers[index].poll();
  }

  /** Merges the records that `poll` has fetched into the bags. */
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

/** Writes the message that is in `outgoingNumber`. */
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

/** Delivers records from the offset `from` on, while their tags are below `tag`. Returns the offset of the next. */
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
