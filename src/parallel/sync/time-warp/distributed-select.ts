// Classic DEVS under Time Warp. In each step, a worker tells all others which of its models are imminent, and applies
// `select` to those that it has heard of. Invariant: by the time that a step is committed, all workers have selected
// from the same models. An announcement that comes late undoes only the step with its own timestamp, so events at
// different times still run side by side. The method is this project's own.
import { decodeValue, encodeValue } from '../../../core/copying/msgpack.js';
import { NO_MODEL, type DeferredImminents } from '../../../core/kernel/classic/deferred-imminents.js';
import type { Kernel } from '../../../core/kernel/kernel.js';
import type { Rollback } from '../../../core/kernel/undo/rollback.js';
import type { UndoLog } from '../../../core/kernel/undo/undo-log.js';
import type { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import type { InputQueue } from './messages/inbox.js';
import { CANDIDATES, MessageStatus } from './messages/message.js';
import type { OutputBuffer } from './messages/output-buffer.js';

const LEAST_TIMES_TO_CLEAN = 1024;

export class DistributedSelect {
  /** Whether the present segment delivers injected messages. No model is selected in such a step. */
  isSuspended = false;
  /** By time and step: the record of the undo log, counting dropped ones too. An entry may be out of date. */
  private readonly records = new Map<number, Map<number, number>>();
  private timesToClean = LEAST_TIMES_TO_CLEAN;

  /** `peers` are the other workers. */
  constructor(
    private readonly kernel: Kernel,
    private readonly deferred: DeferredImminents,
    private readonly undoLog: UndoLog,
    private readonly output: OutputBuffer,
    private readonly inputQueue: InputQueue,
    private readonly peers: readonly number[],
    private readonly gvt: MutableVirtualTime,
  ) {}

  /** Undoes this worker's step with that timestamp. Returns whether there was one. */
  undoStep(stamp: MutableVirtualTime, rollback: Rollback): boolean {
    const { undoLog } = this;
    const record = (this.records.get(stamp.time)?.get(stamp.step) ?? -1) - undoLog.dropped;
    const stands =
      record >= undoLog.head &&
      record < undoLog.open &&
      undoLog.timeOf(record) === stamp.time &&
      undoLog.stepOf(record) === stamp.step;
    if (stands) rollback.undoWithDependents(record);
    return stands;
  }

  /** Defers the step's due models, but for the selected one. Returns 1 if that is on this worker, or else 0. */
  select(stamp: MutableVirtualTime, dueCount: number): number {
    const { deferred, inputQueue, undoLog } = this;
    deferred.defer(dueCount);
    if (this.isSuspended) return deferred.activate(NO_MODEL);
    let candidates = deferred.candidates();
    if (candidates.length > 0) {
      const bytes = encodeValue(candidates);
      for (const peer of this.peers) this.output.addCandidates(peer, bytes);
    }
    for (let message = inputQueue.first(); message?.input === CANDIDATES; message = inputQueue.first()) {
      if (!message.equals(stamp)) break;
      inputQueue.pop();
      message.status = MessageStatus.delivered;
      message.next = undoLog.replaceLink(message.slot);
      candidates = candidates.concat(decodeValue(message.bytes as Uint8Array) as number[]);
    }
    return deferred.activate(deferred.winnerAmong(candidates));
  }

  /** The models that were not selected belong to the step too, since it makes them due a step later. */
  saveUnselected(): void {
    const { kernel } = this;
    for (const model of this.deferred.tieBreaker.models()) {
      if (kernel.state.hasInput[model] === 0) kernel.codeOf(model).saveState(kernel.state, model);
    }
  }

  conclude({ time, step }: MutableVirtualTime): void {
    const { undoLog, records } = this;
    this.deferred.releaseAll();
    records.set(time, (records.get(time) ?? new Map<number, number>()).set(step, undoLog.open + undoLog.dropped));
    if (records.size < this.timesToClean) return;
    for (const known of records.keys()) if (known < this.gvt.time) records.delete(known);
    this.timesToClean = LEAST_TIMES_TO_CLEAN + 2 * records.size;
  }
}
