// Global virtual time (GVT) is the earliest virtual time to which any worker could still roll back. It is found in
// rounds that run beside the simulation. In each round, every worker reports to all others the earliest timestamp that
// it has still to execute, or has sent since its last report. GVT is the least of those reports.
//
// As in Mattern's algorithm (1993), the rounds are cuts, and a message in transit is covered by its sender's next
// report. No messages need to be counted, because channels are in order: whatever was sent before the last reports has
// arrived ahead of them, and a worker reports again only when it has them all. So all workers find the same GVT in each
// round, and can stop in the same round.
import { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import type { RecordReader, Transport } from '../../transport/transport.js';
import { EVEN_REPORT, readStamp, STATUS, WANTS_PAUSE, writeStamp } from './messages/wire.js';

/** What a worker reports of the step at its timestamp. Of reports with one timestamp, the lowest status counts. */
export const StepStatus = {
  open: 0,
  /** The step exceeds this worker's share of the message limit, and has sent nothing. */
  nearLimit: 1,
  /** The step fails, unless more messages come for it. */
  failed: 2,
  /** The step is done, and has met a stop condition. */
  stops: 3,
} as const;

/** The minimum of the reports that have been seen so far. */
class ReportMinimum {
  readonly stamp = new MutableVirtualTime();
  status: number = StepStatus.open;
  wantsPause = false;
  count = 0;

  lowerTo(stamp: MutableVirtualTime, status: number): void {
    if (this.stamp.isBefore(stamp) || (this.stamp.equals(stamp) && this.status <= status)) return;
    this.stamp.copyFrom(stamp);
    this.status = status;
  }

  clear(): void {
    this.stamp.set(Infinity, 0);
    this.status = StepStatus.open;
    this.wantsPause = false;
    this.count = 0;
  }
}

export class GvtRounds {
  /** No step before it can be undone any more. */
  readonly gvt = new MutableVirtualTime().set(0, 1);
  /** The status of the step at GVT. Unless it is `open`, that step is final too. */
  status: number = StepStatus.open;
  /** Whether any worker asked to end the segment in the latest round. */
  wantsPause = false;
  rounds = 0;
  hasReported = false;
  /** One for even rounds and one for odd ones, since another worker may be a round ahead. */
  private readonly minima = [new ReportMinimum(), new ReportMinimum()];
  private readonly own = new ReportMinimum();
  private readonly scratch = new MutableVirtualTime();

  constructor(private readonly transport: Transport) {}

  /** Whether another worker has reported for the present round. */
  get isUnderWay(): boolean {
    return this.minima[this.rounds & 1].count > 0;
  }

  /** Takes a timestamp into account for this worker's next report. */
  consider(stamp: MutableVirtualTime, status: number): void {
    this.own.lowerTo(stamp, status);
  }

  report(wantsPause: boolean): void {
    const { own } = this;
    const { writers } = this.transport;
    for (let worker = 0; worker < writers.length; worker++) {
      const offset = writeStamp(writers[worker], EVEN_REPORT + (this.rounds & 1), own.stamp, 4 * (WANTS_PAUSE + 1));
      writers[worker].ints[offset + STATUS] = own.status;
      writers[worker].ints[offset + WANTS_PAUSE] = +wantsPause;
    }
    own.clear();
    this.hasReported = true;
  }

  receive(reader: RecordReader, offset: number): void {
    const minimum = this.minima[reader.ints[offset] - EVEN_REPORT];
    readStamp(reader, offset, this.scratch);
    minimum.lowerTo(this.scratch, reader.ints[offset + STATUS]);
    minimum.wantsPause ||= reader.ints[offset + WANTS_PAUSE] !== 0;
    minimum.count++;
  }

  /** Ends the round, if all reports are in. */
  tryAdvance(): boolean {
    const minimum = this.minima[this.rounds & 1];
    if (minimum.count < this.transport.writers.length) return false;
    this.gvt.copyFrom(minimum.stamp);
    this.status = minimum.status;
    this.wantsPause = minimum.wantsPause;
    minimum.clear();
    this.hasReported = false;
    this.rounds++;
    return true;
  }
}
