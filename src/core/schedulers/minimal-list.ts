import { copyInts } from '../../../native-free/columns.js';
import type { EventQueue } from './scheduler.js';

/** Keeps nothing, and scans every model's time in each step. Best when a good share of all models is due at once. */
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
