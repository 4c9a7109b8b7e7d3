import type { Kernel } from '../../../core/kernel/kernel.js';
import type { Findings } from '../../../core/kernel/observing/event-recorder.js';
import type { Journal } from '../../../core/kernel/undo/undo-log.js';
import type { Stamp } from '../../../core/kernel/virtual-time.js';
import { Status, type Message, type MessagePool } from './messages/message.js';

/** Roughly, for the memory limit. */
const BYTES_PER_SIGHTING = 512;

/** Ties what the watcher saw of each step to its record, until that is committed or undone. */
export class HeldFindings {
  /** By the slot of the message that stands for them. */
  private readonly held: (Findings | undefined)[] = [];
  /** Of the steps that have met a stop condition. There are few, since the worker does not go beyond one. */
  private readonly stops = new Set<Message>();

  constructor(
    private readonly kernel: Kernel,
    private readonly journal: Journal,
    private readonly pool: MessagePool,
  ) {}

  firstStop(): Stamp | undefined {
    if (this.stops.size === 0) return undefined;
    return [...this.stops].reduce((first, other) => (other.isBefore(first) ? other : first));
  }

  forgetStops(): void {
    this.stops.clear();
  }

  /** For the open record. */
  hold(stamp: Stamp): void {
    const findings = this.kernel.watcher?.takeFindings();
    if (findings === undefined) return;
    const message = this.pool.take().copyFrom(stamp);
    message.status = Status.findings;
    message.link = this.journal.relink(message.slot);
    this.held[message.slot] = findings;
    this.journal.charge(BYTES_PER_SIGHTING * findings.sightings.length);
    if (findings.meetsCondition) this.stops.add(message);
  }

  release(message: Message, isCommitted: boolean): void {
    const findings = this.held[message.slot] as Findings;
    if (isCommitted) this.kernel.watcher?.commit(findings);
    this.held[message.slot] = undefined;
    this.journal.charge(-BYTES_PER_SIGHTING * findings.sightings.length);
    this.stops.delete(message);
    this.pool.release(message);
  }
}
