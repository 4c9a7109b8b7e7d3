import type { Kernel } from '../../../core/kernel/kernel.js';
import type { StepEvents } from '../../../core/kernel/observing/event-recorder.js';
import type { UndoLog } from '../../../core/kernel/undo/undo-log.js';
import type { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import { MessageStatus, type Message, type MessagePool } from './messages/message.js';

/** A rough size, for the memory limit. */
const BYTES_PER_EVENT = 512;

/** Ties the observed events of each step to its record in the undo log, until that is committed or undone. */
export class UncommittedEvents {
  /** By the slot of the message that stands for them among the record's links. */
  private readonly held: (StepEvents | undefined)[] = [];
  /** The steps that have met a stop condition. There are few, since the worker does not go beyond one. */
  private readonly stops = new Set<Message>();

  constructor(
    private readonly kernel: Kernel,
    private readonly undoLog: UndoLog,
    private readonly pool: MessagePool,
  ) {}

  firstStop(): MutableVirtualTime | undefined {
    if (this.stops.size === 0) return undefined;
    return [...this.stops].reduce((first, other) => (other.isBefore(first) ? other : first));
  }

  forgetStops(): void {
    this.stops.clear();
  }

  /** Takes the events of the step that is under way. */
  hold(stamp: MutableVirtualTime): void {
    const events = this.kernel.recorder?.takeStepEvents();
    if (events === undefined) return;
    const message = this.pool.take().copyFrom(stamp);
    message.status = MessageStatus.events;
    message.next = this.undoLog.replaceLink(message.slot);
    this.held[message.slot] = events;
    this.undoLog.charge(BYTES_PER_EVENT * events.observedEvents.length);
    if (events.meetsCondition) this.stops.add(message);
  }

  release(message: Message, isCommitted: boolean): void {
    const events = this.held[message.slot] as StepEvents;
    if (isCommitted) this.kernel.recorder?.commit(events);
    this.held[message.slot] = undefined;
    this.undoLog.charge(-BYTES_PER_EVENT * events.observedEvents.length);
    this.stops.delete(message);
    this.pool.release(message);
  }
}
