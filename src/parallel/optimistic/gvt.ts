import { Stamp } from '../../kernel/history/stamp.js';
import type { RecordReader, Transport } from '../transport.js';
import { EVEN_REPORT, readStamp, writeStamp } from './wire.js';

/**
 * Global virtual time, found in rounds that run beside the simulation. Each worker tells all the earliest stamp that it
 * has still to execute, or has sent since its last report, and GVT is the least of those. Whatever was sent before those
 * last reports has arrived, because it travelled ahead of them, and a worker reports again only when it has them all.
 * So all workers find the same GVT in each round, and can stop in the same round without a further word.
 */
export class Gvt {
  /** Nothing before it can be undone any more. */
  readonly stamp = new Stamp().set(0, 1);
  /** Whether the step at GVT is final too, and has failed. */
  hasFailed = false;
  rounds = 0;
  hasReported = false;
  // By parity, since another worker may be one round ahead. Reports have twice the step, plus 1 if it failed.
  private readonly least = [new Stamp(), new Stamp()];
  private readonly counts = [0, 0];
  private readonly scratch = new Stamp();

  constructor(private readonly transport: Transport) {}

  /** `hasFailed` says that the step at `next` fails, unless more mail comes for it. Resets `earliestSent`. */
  report(next: Stamp, hasFailed: boolean, earliestSent: Stamp): void {
    const { scratch } = this;
    const { writers } = this.transport;
    if (next.isBefore(earliestSent)) scratch.set(next.time, 2 * next.step + +hasFailed);
    else scratch.set(earliestSent.time, 2 * earliestSent.step);
    for (let worker = 0; worker < writers.length; worker++) {
      writeStamp(writers[worker], EVEN_REPORT + (this.rounds & 1), scratch);
    }
    earliestSent.set(Infinity, 0);
    this.hasReported = true;
  }

  receive(reader: RecordReader, offset: number): void {
    const parity = reader.ints[offset] - EVEN_REPORT;
    readStamp(reader, offset, this.scratch);
    this.least[parity].lowerTo(this.scratch);
    this.counts[parity]++;
  }

  /** Ends the round, if all reports are in. */
  tryAdvance(): boolean {
    const parity = this.rounds & 1;
    if (this.counts[parity] < this.transport.writers.length) return false;
    const least = this.least[parity];
    this.stamp.set(least.time, least.step >> 1);
    this.hasFailed = (least.step & 1) === 1;
    least.set(Infinity, 0);
    this.counts[parity] = 0;
    this.hasReported = false;
    this.rounds++;
    return true;
  }
}
