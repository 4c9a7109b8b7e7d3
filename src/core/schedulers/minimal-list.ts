// The minimal list of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 4.2.3). It keeps no
// order, and scans the times of all models once in each step. The result of a scan holds until the next update.
import { copyInts } from '../../../native-free/columns.js';
import type { EventQueue } from './scheduler.js';

/** A linear scan for the earliest models. It is best when a large share of all models is due at once. */
export class MinimalList implements EventQueue {
  private readonly earliest: Int32Array;
  /** How many of `earliest` are valid, or -1 if the times have changed since the last scan. */
  private count = -1;

  constructor(private readonly times: Float64Array) {
    this.earliest = new Int32Array(times.length);
  }

  update(): void {
    this.count = -1;
  }

  peek(): number {
    if (this.count < 0) this.count = findEarliest(this.times, this.earliest);
    return this.count === 0 ? -1 : this.earliest[0];
  }

  take(due: Int32Array): number {
    copyInts(this.earliest, 0, due, 0, this.count);
    return this.count;
  }
}

function findEarliest(times: Float64Array, earliest: Int32Array): number {
  let least = Number.MAX_VALUE;
  let count = 0;
  for (let model = 0; model < times.length; model++) {
    const time = times[model];
    if (time > least) continue;
    if (time < least) count = 0;
    least = time;
    earliest[count++] = model;
  }
  return count;
}
