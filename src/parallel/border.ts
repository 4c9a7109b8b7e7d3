import { RingReader, RingWriter } from '../../native-free/ring.js';
import type { Kernel } from '../kernel/kernel.js';
import { outgoingNumber, type Detour } from '../kernel/mail.js';
import type { Network } from '../kernel/network.js';
import { encodeValue } from '../model/copying/msgpack.js';
import type { Blocks } from './allocation.js';
import { decodeMail } from './decode-mail.js';
import type { SharedMemory } from './shared-memory.js';

// A record is the input, one of these, and then a double or msgpack.
const NUMBER = 0;
const VALUE = 1;
const HEADER_BYTES = 8;

/**
 * Carries one worker's mail to and from the others. A bag must be in order of sender, and workers hold ascending blocks
 * of models, so reading the rings in order of worker is enough. For that, a worker's own mail to an input that others
 * also feed goes through a ring too.
 */
export class Border implements Detour {
  readonly targets: Int32Array;
  /** Those sent to other workers. */
  remoteMessages = 0;
  /** By route: the worker that it leads to, plus 1; or 0 if it needs no ring. */
  private readonly exits: Uint8Array;
  private readonly writers: RingWriter[] = [];
  private readonly readers: RingReader[] = [];
  /** The writers that any route uses. */
  private readonly usedWriters: readonly RingWriter[];

  constructor(
    { routes, roster, modelCount }: Network,
    blocks: Blocks,
    private readonly worker: number,
    rings: SharedMemory['rings'],
    isClassic: boolean,
  ) {
    const firstRouteOf = (model: number): number => routes.firstRoute[roster.firstOutput[model]];
    const inputOf = (route: number): number =>
      routes.targets[route] < 0 ? ~routes.targets[route] : routes.targets[route];
    const firstInput = roster.firstInput[blocks.firstOf(worker)];
    const endInput = roster.firstInput[blocks.firstOf(worker + 1)];
    const isShared = new Uint8Array(roster.firstInput[modelCount]);
    const findShared = (other: number): boolean => {
      let found = false;
      for (
        let route = firstRouteOf(blocks.firstOf(other)), end = firstRouteOf(blocks.firstOf(other + 1));
        route < end;
        route++
      ) {
        const input = inputOf(route);
        if (input < firstInput || input >= endInput) continue;
        isShared[input] = 1;
        found = true;
      }
      return found;
    };
    rings.forEach((row, other) => {
      if (other === worker || findShared(other) || isClassic) this.readers.push(new RingReader(row[worker]));
    });

    this.targets = routes.targets.slice();
    this.exits = new Uint8Array(routes.targets.length);
    for (
      let route = firstRouteOf(blocks.firstOf(worker)), end = firstRouteOf(blocks.firstOf(worker + 1));
      route < end;
      route++
    ) {
      const input = inputOf(route);
      if (input >= firstInput && input < endInput && isShared[input] === 0) continue;
      const to = blocks.blockOf(roster.modelOfInput[input]);
      this.writers[to] ??= new RingWriter(rings[worker][to]);
      this.exits[route] = to + 1;
      this.targets[route] = ~input;
    }
    if (isClassic) rings[worker].forEach((ring, to) => (this.writers[to] ??= new RingWriter(ring)));
    this.usedWriters = this.writers.filter(() => true);
  }

  covers(route: number): boolean {
    return this.exits[route] !== 0;
  }

  takeNumber(route: number): void {
    const writer = this.writerFor(route);
    const offset = writer.append(HEADER_BYTES + 8);
    writer.ints[offset] = ~this.targets[route];
    writer.ints[offset + 1] = NUMBER;
    writer.doubles[(offset >> 1) + 1] = outgoingNumber[0];
  }

  takeValue(route: number, value: unknown): void {
    const bytes = encodeValue(value);
    const writer = this.writerFor(route);
    const offset = writer.append(HEADER_BYTES + bytes.length);
    writer.ints[offset] = ~this.targets[route];
    writer.ints[offset + 1] = VALUE;
    writer.bytes.set(bytes, 4 * offset + HEADER_BYTES);
  }

  /** In Classic DEVS: tells every worker, this one too, who wants the step. */
  announce(contenders: readonly number[]): void {
    for (const writer of this.usedWriters) {
      const offset = writer.append(4 * contenders.length);
      writer.ints.set(contenders, offset);
    }
  }

  /** Those of all workers. Mail may be behind them in the rings already. */
  readContenders(): number[] {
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
  deliver({ mail, bags, network }: Kernel): void {
    for (let index = 0; index < this.readers.length; index++) {
      const reader = this.readers[index];
      for (let offset = reader.next(); offset >= 0; offset = reader.next()) {
        const input = reader.ints[offset];
        const place = mail.admit(input, network.roster.modelOfInput[input]);
        if (reader.ints[offset + 1] === NUMBER) bags.numbers[place] = reader.doubles[(offset >> 1) + 1];
        else bags.values[place] = decodeMail(contentOf(reader, offset), input, network);
      }
    }
  }

  private writerFor(route: number): RingWriter {
    const to = this.exits[route] - 1;
    this.remoteMessages += +(to !== this.worker);
    return this.writers[to];
  }
}

function contentOf({ bytes, byteLength }: RingReader, offset: number): Uint8Array {
  return bytes.subarray(4 * offset + HEADER_BYTES, 4 * offset + byteLength);
}
