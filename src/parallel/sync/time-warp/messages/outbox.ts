// Sends a worker's messages, and cancels them lazily (Gafni, 1988). When a step is undone, its messages are only
// marked. If the repeat of the step sends the same message, the receiver keeps it and need not roll back. Invariant: a
// marked message gets its anti-message before the worker reports a later time for GVT.
import { IntList } from '../../../../../native-free/columns.js';
import { StateFault } from '../../../../core/kernel/faults.js';
import { NO_LINK, type UndoLog } from '../../../../core/kernel/undo/undo-log.js';
import { MutableVirtualTime } from '../../../../core/kernel/virtual-time.js';
import type { Transport } from '../../../transport/transport.js';
import { MessageStatus, type Message, type MessagePool } from './message.js';
import { MessageHeap } from './message-heap.js';
import type { OutputBuffer } from './output-buffer.js';
import { BURST_END, BURST_START, writeAntiMessages, writeMark, writeMessage } from './wire.js';

/** A rough size, for both ends. It is charged to the sender, which decides how many messages there are. */
const BYTES_PER_MESSAGE = 256;
/** The step at GVT may change its output this often, plus once for each worker, whose models may be selected. */
const MOST_OUTPUT_CHANGES = 16;
/** A step with this many messages or more is marked as a burst. */
const LEAST_BURST = 64;

export class Outbox {
  /** The earliest timestamp that was sent or cancelled since the last report for GVT. */
  readonly earliestSent = new MutableVirtualTime();
  readonly lazilyCancelled = new MessageHeap();
  committedMessages = 0;
  antiMessages = 0;
  /** For each worker, the slots of the messages whose anti-messages have yet to be written. */
  private readonly cancellations: readonly IntList[];
  private hasCancellations = false;
  private readonly peersInBurst = new Set<number>();
  /** How often the step at one GVT has cancelled what it sent, and the latest model whose message that was. */
  private readonly outputChanges = { stamp: new MutableVirtualTime(), count: 0, sender: 0 };

  constructor(
    private readonly transport: Transport,
    private readonly output: OutputBuffer,
    private readonly pool: MessagePool,
    private readonly undoLog: UndoLog,
    private readonly gvt: MutableVirtualTime,
  ) {
    this.cancellations = transport.writers.map(() => new IntList());
  }

  /** Sends a step's buffered output, except what the receivers have already, and links it to the step's record. */
  sendOutput(stamp: MutableVirtualTime): void {
    const { undoLog, lazilyCancelled, pool, antiMessages } = this;
    const isBurst = this.output.count >= LEAST_BURST;
    for (let slot = this.output.takeAll(); slot !== NO_LINK;) {
      const buffered = pool.slots[slot].copyFrom(stamp);
      slot = buffered.next;
      const message = this.findSent(buffered) ?? this.send(buffered, isBurst);
      message.status = MessageStatus.sent;
      message.next = undoLog.replaceLink(message.slot);
    }
    if (isBurst) this.endBursts();
    for (let old = lazilyCancelled.first(); old !== undefined && !stamp.isBefore(old); old = lazilyCancelled.first()) {
      this.cancel(old);
    }
    if (this.antiMessages > antiMessages && stamp.equals(this.gvt)) this.noteChangedOutput();
  }

  /** For a message whose step has been undone. */
  cancelLazily(message: Message): void {
    message.status = MessageStatus.lazilyCancelled;
    this.lazilyCancelled.push(message);
  }

  /** The worker has no step left before `stamp`, so the marked messages before it will not be sent again. */
  cancelBefore(stamp: MutableVirtualTime): void {
    const { lazilyCancelled } = this;
    for (let old = lazilyCancelled.first(); old?.isBefore(stamp) === true; old = lazilyCancelled.first()) {
      this.cancel(old);
    }
  }

  /** Writes one batch of anti-messages for each worker. Only then can their slots be used for other messages. */
  writeCancellations(): void {
    if (!this.hasCancellations) return;
    this.hasCancellations = false;
    for (let worker = 0; worker < this.cancellations.length; worker++) {
      const slots = this.cancellations[worker];
      if (slots.length > 0) writeAntiMessages(this.transport.writers[worker], slots);
      while (slots.length > 0) this.release(this.pool.slots[slots.items[--slots.length]]);
    }
  }

  commit(message: Message): void {
    if (message.input >= 0) this.committedMessages += message.count;
    this.release(message);
  }

  /** The marked message that equals `buffered`, if any. Earlier ones will not come again, and are cancelled. */
  private findSent(buffered: Message): Message | undefined {
    const { lazilyCancelled } = this;
    for (let old; (old = lazilyCancelled.first()) !== undefined && !buffered.precedes(old);) {
      if (!old.precedes(buffered) && old.hasSameContent(buffered)) {
        lazilyCancelled.pop();
        this.pool.release(buffered);
        return old;
      }
      this.cancel(old);
    }
    return undefined;
  }

  private endBursts(): void {
    for (const peer of this.peersInBurst) writeMark(this.transport.writers[peer], BURST_END);
    this.peersInBurst.clear();
  }

  private send(message: Message, isBurst: boolean): Message {
    const writer = this.transport.writers[message.peer];
    if (isBurst && !this.peersInBurst.has(message.peer)) {
      this.peersInBurst.add(message.peer);
      writeMark(writer, BURST_START);
    }
    writeMessage(writer, message);
    this.earliestSent.lowerTo(message);
    this.undoLog.charge(bytesOf(message));
    return message;
  }

  /** The message must be the first of `lazilyCancelled`. */
  private cancel(message: Message): void {
    this.lazilyCancelled.pop();
    this.cancellations[message.peer].push(message.slot);
    this.hasCancellations = true;
    this.earliestSent.lowerTo(message);
    if (message.input < 0) return;
    this.antiMessages += message.count;
    this.outputChanges.sender = message.sender;
  }

  /** The output at GVT follows from committed states alone. If it keeps changing, the run would never get on. */
  private noteChangedOutput(): void {
    const { outputChanges, gvt } = this;
    outputChanges.count = outputChanges.stamp.equals(gvt) ? outputChanges.count + 1 : 1;
    outputChanges.stamp.copyFrom(gvt);
    if (outputChanges.count <= MOST_OUTPUT_CHANGES + this.cancellations.length) return;
    const advice = 'Run with checkRollback (--check-rollback) to find the cause';
    throw new StateFault(
      outputChanges.sender,
      `its output is different each time that the step is repeated. ${advice}`,
    );
  }

  private release(message: Message): void {
    this.undoLog.charge(-bytesOf(message));
    this.pool.release(message);
  }
}

function bytesOf({ bytes }: Message): number {
  return BYTES_PER_MESSAGE + (bytes === undefined ? 0 : 2 * bytes.length);
}
