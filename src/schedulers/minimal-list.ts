import type { Scheduler } from './scheduler.js';

/** Keeps nothing, and scans every model's time in each step. Best when a good share of all models is due at once. */
export class MinimalList implements Scheduler {
  private times!: Float64Array;
  private earliest!: Int32Array;
  /** How many of `earliest` are valid, or -1 if the times have changed since the last scan. */
  private count = -1;

  start(times: Float64Array): void {
    this.times = times;
    this.earliest = new Int32Array(times.length);
    this.count = -1;
  }

  update(): void {
    this.count = -1;
  }

  peek(): number {
    if (this.count < 0) this.count = findEarliest(this.times, this.earliest);
    return this.count === 0 ? -1 : this.earliest[0];
  }

  take(due: Int32Array): number {
    const { earliest, count } = this;
    for (let index = 0; index < count; index++) due[index] = earliest[index];
    return count;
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
