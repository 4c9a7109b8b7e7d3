import { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import type { RecordReader, Transport } from '../../transport/transport.js';
import { EVEN_REPORT, readStamp, VERDICT, WANTS_PAUSE, writeStamp } from './messages/wire.js';

/** What a worker says of the step at a stamp. Of several with one stamp, the lowest counts. */
export const Verdict = {
  open: 0,
  /** It has more than this worker's share of the most messages, and has sent none of them. */
  crowded: 1,
  /** It fails, unless more mail comes for it. */
  failed: 2,
  /** It is done, and has met a stop condition. */
  stops: 3,
} as const;

/** The least of some reports. */
class Tally {
  readonly stamp = new MutableVirtualTime();
  verdict: number = Verdict.open;
  wantsPause = false;
  count = 0;

  lowerTo(stamp: MutableVirtualTime, verdict: number): void {
    if (this.stamp.isBefore(stamp) || (this.stamp.equals(stamp) && this.verdict <= verdict)) return;
    this.stamp.copyFrom(stamp);
    this.verdict = verdict;
  }

  clear(): void {
    this.stamp.set(Infinity, 0);
    this.verdict = Verdict.open;
    this.wantsPause = false;
    this.count = 0;
  }
}

/**
 * Global virtual time, found in rounds that run beside the simulation. Each worker tells all the earliest stamp that it
 * has still to execute, or has sent since its last report, and GVT is the least of those. Whatever was sent before those
 * last reports has arrived, because it travelled ahead of them, and a worker reports again only when it has them all.
 * So all workers find the same GVT in each round, and can stop in the same round without a further word.
 */
export class Gvt {
  /** Nothing before it can be undone any more. */
  readonly stamp = new MutableVirtualTime().set(0, 1);
  /** On the step at GVT. Unless it is `open`, that step is final too. */
  verdict: number = Verdict.open;
  /** Whether any worker asked for that in the latest round. */
  wantsPause = false;
  rounds = 0;
  hasReported = false;
  /** By parity, since another worker may be one round ahead. */
  private readonly tallies = [new Tally(), new Tally()];
  private readonly own = new Tally();
  private readonly scratch = new MutableVirtualTime();

  constructor(private readonly transport: Transport) {}

  /** Whether another worker has reported for the present round. */
  get isUnderWay(): boolean {
    return this.tallies[this.rounds & 1].count > 0;
  }

  /** For the next report. */
  consider(stamp: MutableVirtualTime, verdict: number): void {
    this.own.lowerTo(stamp, verdict);
  }

  report(wantsPause: boolean): void {
    const { own } = this;
    const { writers } = this.transport;
    for (let worker = 0; worker < writers.length; worker++) {
      const offset = writeStamp(writers[worker], EVEN_REPORT + (this.rounds & 1), own.stamp, 4 * (WANTS_PAUSE + 1));
      writers[worker].ints[offset + VERDICT] = own.verdict;
      writers[worker].ints[offset + WANTS_PAUSE] = +wantsPause;
    }
    own.clear();
    this.hasReported = true;
  }

  receive(reader: RecordReader, offset: number): void {
    const tally = this.tallies[reader.ints[offset] - EVEN_REPORT];
    readStamp(reader, offset, this.scratch);
    tally.lowerTo(this.scratch, reader.ints[offset + VERDICT]);
    tally.wantsPause ||= reader.ints[offset + WANTS_PAUSE] !== 0;
    tally.count++;
  }

  /** Ends the round, if all reports are in. */
  tryAdvance(): boolean {
    const tally = this.tallies[this.rounds & 1];
    if (tally.count < this.transport.writers.length) return false;
    this.stamp.copyFrom(tally.stamp);
    this.verdict = tally.verdict;
    this.wantsPause = tally.wantsPause;
    tally.clear();
    this.hasReported = false;
    this.rounds++;
    return true;
  }
}
