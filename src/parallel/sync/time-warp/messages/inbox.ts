import { grown } from '../../../../../native-free/columns.js';
import type { RecordReader } from '../../../transport/transport.js';
import { SIDE_EFFECT, MessageStatus, type Message, type MessagePool } from './message.js';
import { MessageHeap } from './message-heap.js';
import { readMessage } from './wire.js';

/** Messages that have arrived and wait for delivery, earliest first. A cancelled one is dropped when it is first. */
export class InputQueue {
  private readonly heap = new MessageHeap();

  constructor(private readonly pool: MessagePool) {}

  add(message: Message): void {
    message.status = MessageStatus.waiting;
    this.heap.push(message);
  }

  first(): Message | undefined {
    const { heap } = this;
    for (let message = heap.first(); message !== undefined; message = heap.first()) {
      if (message.status === MessageStatus.waiting) return message;
      heap.pop();
      this.pool.release(message);
    }
    return undefined;
  }

  /** Removes the message that `first` gave. */
  pop(): void {
    this.heap.pop();
  }
}

/** Receives the messages of the other workers, and finds the one that an anti-message names. */
export class Inbox {
  readonly inputQueue: InputQueue;
  readonly sideEffects: InputQueue;
  /** An anti-message names a message by its slot at the sender. For each sender, this gives the slot here. */
  private readonly slotsHere: Int32Array[];

  constructor(
    workers: number,
    private readonly pool: MessagePool,
  ) {
    this.inputQueue = new InputQueue(pool);
    this.sideEffects = new InputQueue(pool);
    this.slotsHere = Array.from({ length: workers }, () => new Int32Array(0));
  }

  receive(worker: number, reader: RecordReader, offset: number): Message {
    const { slotsHere } = this;
    const message = this.pool.take();
    const slotThere = readMessage(reader, offset, message);
    if (slotThere >= slotsHere[worker].length) slotsHere[worker] = grown(slotsHere[worker], slotThere + 1);
    slotsHere[worker][slotThere] = message.slot;
    (message.input === SIDE_EFFECT ? this.sideEffects : this.inputQueue).add(message);
    return message;
  }

  /** The message cannot have been committed yet, since GVT waits for the anti-message. */
  find(worker: number, slotThere: number): Message {
    return this.pool.slots[this.slotsHere[worker][slotThere]];
  }
}
