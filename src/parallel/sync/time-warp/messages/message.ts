import { areSameBytes } from '../../../../../native-free/bytes.js';
import { NO_LINK } from '../../../../core/kernel/undo/undo-log.js';
import { MutableVirtualTime } from '../../../../core/kernel/virtual-time.js';

export const MessageStatus = {
  // At the sender, a message is buffered while its step is under way, and then sent. If the step is undone, it is
  // cancelled lazily: an anti-message follows only if the repeat of the step does not send it too.
  buffered: 0,
  sent: 1,
  lazilyCancelled: 2,
  // At the receiver, it waits in the input queue until it is delivered, or until its anti-message cancels it.
  waiting: 3,
  delivered: 4,
  cancelled: 5,
  /** It is no message, but stands for the observed events of a step until that is committed. */
  events: 6,
} as const;

/** The `input` of a message that carries a `SideEffect` to the first worker. */
export const SIDE_EFFECT = -1;
/** In Classic DEVS, the `input` of a message that lists a worker's imminent models. It comes first in its step. */
export const CANDIDATES = -2;

/** A message between workers, as one of the two holds it. It is sent and received in the step of its timestamp. */
export class Message extends MutableVirtualTime {
  status: number = MessageStatus.buffered;
  /** At the sender: the worker that receives it. */
  peer = 0;
  /** A model. To sort other messages, it is -1 for candidates, and above all models for inputs and side effects. */
  sender = 0;
  /** Its place among the messages that its sender sent to other workers in that step. */
  order = 0;
  input = 0;
  /** The content is msgpack in `bytes`, or else `number`. */
  bytes: Uint8Array | undefined = undefined;
  number = NaN;
  /** If more than 1, the bytes are a `Bundle` of that many messages. */
  count = 1;
  /** The slot of the next message of the same record of the undo log. */
  next = NO_LINK;

  /** `slot` is its index in the pool. */
  constructor(readonly slot: number) {
    super();
  }

  /** Orders messages by timestamp, and then as they stand in a bag. */
  precedes(other: Message): boolean {
    if (this.time !== other.time) return this.time < other.time;
    if (this.step !== other.step) return this.step < other.step;
    return this.sender !== other.sender ? this.sender < other.sender : this.order < other.order;
  }

  hasSameContent({ peer, input, number, bytes, count }: Message): boolean {
    // The mirrors of a cell have the same input on all workers, so the peer counts too.
    if (this.peer !== peer || this.input !== input || this.count !== count) return false;
    if (this.bytes === undefined || bytes === undefined) return this.bytes === bytes && Object.is(this.number, number);
    return areSameBytes(this.bytes, bytes);
  }
}

/** Messages are reused, so that numbers cross between workers without allocation. */
export class MessagePool {
  readonly slots: Message[] = [];
  private firstFree = NO_LINK;

  take(): Message {
    if (this.firstFree === NO_LINK) this.firstFree = this.slots.push(new Message(this.slots.length)) - 1;
    const message = this.slots[this.firstFree];
    this.firstFree = message.next;
    return message;
  }

  release(message: Message): void {
    message.bytes = undefined;
    message.count = 1;
    message.next = this.firstFree;
    this.firstFree = message.slot;
  }
}
