import { decodeValue, encodeValue } from '../../../core/copying/msgpack.js';
import { NOBODY, type Waiting } from '../../../core/kernel/classic/deferred-imminents.js';
import type { Kernel } from '../../../core/kernel/kernel.js';
import type { Rollback } from '../../../core/kernel/undo/rollback.js';
import type { Journal } from '../../../core/kernel/undo/undo-log.js';
import type { Stamp } from '../../../core/kernel/virtual-time.js';
import type { WaitingLine } from './messages/inbox.js';
import { CONTENDERS, Status } from './messages/message.js';
import type { Drafts } from './messages/output-buffer.js';

const LEAST_TIMES_TO_FORGET = 1024;

/**
 * Classic DEVS for an optimistic worker. It tells all others who is imminent in each step, and selects among those that
 * it has heard of. A late announcement undoes only a step with the very same stamp, so events at different times still
 * run side by side.
 */
export class Election {
  /** Whether the present order injects, so that nobody wins. */
  isSuspended = false;
  /** By time and step: the lasting number of the record, of which there is at most one. It may be outdated. */
  private readonly records = new Map<number, Map<number, number>>();
  private timesToForget = LEAST_TIMES_TO_FORGET;

  /** `peers` are the other workers. */
  constructor(
    private readonly kernel: Kernel,
    private readonly waiting: Waiting,
    private readonly journal: Journal,
    private readonly drafts: Drafts,
    private readonly mail: WaitingLine,
    private readonly peers: readonly number[],
    private readonly gvt: Stamp,
  ) {}

  /** Returns whether there was a record with that stamp. */
  undoStep(stamp: Stamp, rollback: Rollback): boolean {
    const { journal } = this;
    const record = (this.records.get(stamp.time)?.get(stamp.step) ?? -1) - journal.dropped;
    const stands =
      record >= journal.head &&
      record < journal.open &&
      journal.timeOf(record) === stamp.time &&
      journal.stepOf(record) === stamp.step;
    if (stands) rollback.undoWithDependents(record);
    return stands;
  }

  /** Takes the step's due models, and leaves the winner as the only one, if it is here. Returns their number. */
  hold(stamp: Stamp, dueCount: number): number {
    const { waiting, mail, journal } = this;
    waiting.park(dueCount);
    if (this.isSuspended) return waiting.admit(NOBODY);
    let contenders = waiting.contenders();
    if (contenders.length > 0) {
      const bytes = encodeValue(contenders).slice();
      for (const peer of this.peers) this.drafts.addContenders(peer, bytes);
    }
    for (let message = mail.first(); message?.input === CONTENDERS && message.equals(stamp); message = mail.first()) {
      mail.pop();
      message.status = Status.delivered;
      message.link = journal.relink(message.slot);
      contenders = contenders.concat(decodeValue(message.bytes as Uint8Array) as number[]);
    }
    return waiting.admit(waiting.winnerAmong(contenders));
  }

  /** After the output. The losers take part too, since they will be due a step later. Receivers are saved anyway. */
  saveLosers(): void {
    const { kernel } = this;
    for (const model of this.waiting.contest.models()) {
      if (kernel.state.hasMail[model] === 0) kernel.codeOf(model).saveState(kernel.state, model);
    }
  }

  conclude({ time, step }: Stamp): void {
    const { journal, records } = this;
    this.waiting.releaseAll();
    records.set(time, (records.get(time) ?? new Map<number, number>()).set(step, journal.open + journal.dropped));
    if (records.size < this.timesToForget) return;
    for (const known of records.keys()) if (known < this.gvt.time) records.delete(known);
    this.timesToForget = LEAST_TIMES_TO_FORGET + 2 * records.size;
  }
}
