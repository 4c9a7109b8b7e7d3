import { grown } from '../../../../../native-free/columns.js';
import type { Kernel } from '../../../../core/kernel/kernel.js';
import { decodeMessage } from '../../../transport/decode-message.js';
import type { Message } from './message.js';

const COUNT_BYTES = 4;
const LENGTH_BYTES = 4;

/**
 * The messages that one model sends to one input in a step, as the content of a single `Message`. Each would otherwise
 * take an object at both ends. The bytes are the count, and then doubles, or else msgpack with a length before each value.
 */
export class Bundle {
  private bytes: Uint8Array = new Uint8Array(64);
  private view = new DataView(this.bytes.buffer);
  private end = COUNT_BYTES;
  private count = 0;

  constructor(private readonly message: Message) {}

  addNumber(register: Float64Array): void {
    const at = this.reserve(8);
    this.view.setFloat64(at, register[0], true);
  }

  addValue(bytes: Uint8Array): void {
    const at = this.reserve(LENGTH_BYTES + bytes.length);
    this.view.setUint32(at, bytes.length, true);
    this.bytes.set(bytes, at + LENGTH_BYTES);
  }

  /** Gives its message the content. A single item is sent as a plain message. */
  close(isNumeric: boolean): void {
    const { message, view, count } = this;
    view.setInt32(0, (message.count = count), true);
    if (count > 1) message.bytes = this.bytes.slice(0, this.end);
    else if (isNumeric) message.number = view.getFloat64(COUNT_BYTES, true);
    else message.bytes = this.bytes.slice(COUNT_BYTES + LENGTH_BYTES, this.end);
  }

  private reserve(length: number): number {
    const at = this.end;
    this.count++;
    if ((this.end += length) > this.bytes.length) {
      this.bytes = grown(this.bytes, this.end);
      this.view = new DataView(this.bytes.buffer);
    }
    return at;
  }
}

export function deliverBundle({ router, bags, network }: Kernel, input: number, bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [model, isNumeric] = [network.modelTable.modelOfInput[input], network.isNumeric(input)];
  for (let at = COUNT_BYTES; at < bytes.length;) {
    const place = router.reserve(input, model);
    if (isNumeric) {
      bags.numbers[place] = view.getFloat64(at, true);
      at += 8;
    } else {
      const start = at + LENGTH_BYTES;
      at = start + view.getUint32(at, true);
      bags.values[place] = decodeMessage(bytes.subarray(start, at), input, network);
    }
  }
}
