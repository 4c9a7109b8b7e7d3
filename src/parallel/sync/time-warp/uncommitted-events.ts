import type { Kernel } from '../../../core/kernel/kernel.js';
import type { StepEvents } from '../../../core/kernel/observing/event-recorder.js';
import type { UndoLog } from '../../../core/kernel/undo/undo-log.js';
import type { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import { Status, type Message, type MessagePool } from './messages/message.js';

/** Roughly, for the memory limit. */
const BYTES_PER_SIGHTING = 512;

/** Ties what the watcher saw of each step to its record, until that is committed or undone. */
export class UncommittedEvents {
  /** By the slot of the message that stands for them. */
  private readonly held: (StepEvents | undefined)[] = [];
  /** Of the steps that have met a stop condition. There are few, since the worker does not go beyond one. */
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

  /** For the open record. */
  hold(stamp: MutableVirtualTime): void {
    const findings = this.kernel.recorder?.takeStepEvents();
    if (findings === undefined) return;
    const message = this.pool.take().copyFrom(stamp);
    message.status = Status.findings;
    message.link = this.undoLog.replaceLink(message.slot);
    this.held[message.slot] = findings;
    this.undoLog.charge(BYTES_PER_SIGHTING * findings.observedEvents.length);
    if (findings.meetsCondition) this.stops.add(message);
  }

  release(message: Message, isCommitted: boolean): void {
    const findings = this.held[message.slot] as StepEvents;
    if (isCommitted) this.kernel.recorder?.commit(findings);
    this.held[message.slot] = undefined;
    this.undoLog.charge(-BYTES_PER_SIGHTING * findings.observedEvents.length);
    this.stops.delete(message);
    this.pool.release(message);
  }
}
