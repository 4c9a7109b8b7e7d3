import { grown } from '../../../../native-free/columns.js';
import type { Network } from '../layout/network.js';

/** Reading an array here gives undefined without making V8 give up on the access, as a negative index would. */
const PAST_THE_END = 0x3fffffff;

/** The spill areas are not compacted while they have fewer places than this, plus four for each route. */
const SPARE_PLACES = 1 << 24;

/**
 * The input bags of the current step. The first message of input i is at place i. Further ones go to a spill area,
 * which an input gets when it first needs one and then keeps, so a run in its steady state allocates nothing.
 */
export class Bags {
  /** By input: the number of its messages. The generated loops reset a model's counts after its transition. */
  readonly counts: Int32Array;
  /** By place: the message. The type of the input's port decides which of the two arrays holds it. */
  numbers: Float64Array;
  readonly values: unknown[];
  /** By input: its spill area has room for the messages 1 to `spillSizes`, each at `spillStarts` plus its index. */
  readonly spillStarts: Int32Array;
  readonly spillSizes: Int32Array;
  private used: number;
  private compactsAt: number;
  private readonly hasValuePorts: boolean;

  constructor(private readonly network: Network) {
    const { modelTable, routeCount } = network;
    const inputCount = modelTable.modelOfInput.length;
    this.hasValuePorts = modelTable.portTypes('inputs').some(({ isNumeric }) => !isNumeric);
    this.counts = new Int32Array(inputCount);
    this.spillStarts = new Int32Array(inputCount);
    this.spillSizes = new Int32Array(inputCount);
    // Replacing this array would slow the generated code, whereas pages that are never touched take no memory.
    this.numbers = new Float64Array(inputCount + Math.min(4 * routeCount, 1 << 26) + 4096);
    this.values = new Array<unknown>(this.hasValuePorts ? inputCount : 0).fill(undefined);
    this.used = inputCount;
    this.compactsAt = inputCount + 4 * routeCount + SPARE_PLACES;
  }

  /** The place of the message at `index`, counting as `Array.prototype.at` does. */
  locate(input: number, index: number): number {
    const count = this.counts[input];
    const whole = (Math.trunc(index) || 0) + (index <= -1 ? count : 0);
    if (!(whole >= 0 && whole < count)) return PAST_THE_END;
    return whole === 0 ? input : this.spillStarts[input] + whole;
  }

  /** The array that holds the messages of an input. Adding a message may replace it. */
  storeOf(input: number): Float64Array | unknown[] {
    return this.network.inputType(input).isNumeric ? this.numbers : this.values;
  }

  /** The messages of an input, from the index `first` on. */
  messagesAt(input: number, first = 0): unknown[] {
    const messages: unknown[] = [];
    for (let index = first; index < this.counts[input]; index++) {
      messages.push(this.storeOf(input)[this.locate(input, index)]);
    }
    return messages;
  }

  /** Empties the bags of a model whose transition does not run. */
  clear(model: number): void {
    const { firstInput, endInput } = this.network.modelTable;
    for (let input = firstInput[model]; input < endInput[model]; input++) this.counts[input] = 0;
  }

  /** Moves the input's spill area to the end, with more than twice the room. This may replace `numbers`. */
  enlarge(input: number): void {
    if (this.used > this.compactsAt) this.compact();
    const from = this.spillStarts[input] + 1;
    const size = this.spillSizes[input];
    const to = this.used;
    this.spillStarts[input] = to - 1;
    this.used += this.spillSizes[input] = 2 * size + 1;
    if (this.used > this.numbers.length) this.numbers = grown(this.numbers, this.used);
    this.numbers.copyWithin(to, from, from + size);
    if (!this.hasValuePorts) return;
    const { values } = this;
    while (values.length < this.used) values.push(undefined);
    values.copyWithin(to, from, from + size).fill(undefined, from, from + size);
  }

  /** Gives up all room that this step does not use, since bursts at many inputs would otherwise pile up. */
  private compact(): void {
    const { counts, spillStarts, spillSizes, numbers, values } = this;
    const inUse: number[] = [];
    for (let input = 0; input < counts.length; input++) {
      spillSizes[input] = Math.max(0, Math.min(spillSizes[input], counts[input] - 1));
      if (spillSizes[input] > 0) inUse.push(input);
    }
    this.used = counts.length;
    for (const input of inUse.sort((first, second) => spillStarts[first] - spillStarts[second])) {
      const from = spillStarts[input] + 1;
      numbers.copyWithin(this.used, from, from + spillSizes[input]);
      if (this.hasValuePorts) values.copyWithin(this.used, from, from + spillSizes[input]);
      spillStarts[input] = this.used - 1;
      this.used += spillSizes[input];
    }
    values.fill(undefined, this.used);
    this.compactsAt = Math.max(this.compactsAt, 2 * this.used);
  }
}
