import { EntryHeap } from '../../../native-free/entry-heap.js';
import type { EventQueue } from './scheduler.js';

/** A heap that never looks for an entry: an outdated one stays until it comes to the top, so memory can grow. */
export class DirtyHeap implements EventQueue {
  protected readonly heap: EntryHeap;
  /** The time of each model's valid entry, or Infinity. */
  protected readonly validTimes: Float64Array;
  protected validCount = 0;

  constructor(private readonly times: Float64Array) {
    this.heap = new EntryHeap();
    this.validTimes = new Float64Array(times.length).fill(Infinity);
  }

  update(models: Int32Array, count: number): void {
    const { times, validTimes, heap } = this;
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if (validTimes[model] === times[model]) continue;
      if (validTimes[model] < Infinity) this.validCount--;
      if ((validTimes[model] = times[model]) === Infinity) continue;
      this.validCount++;
      heap.push(times, model);
    }
  }

  peek(): number {
    const { heap, validTimes } = this;
    while (heap.size > 0 && validTimes[heap.ids[0]] !== heap.keys[0]) heap.pop();
    return heap.size === 0 ? -1 : heap.ids[0];
  }

  take(due: Int32Array): number {
    const { heap, validTimes } = this;
    const time = heap.keys[0];
    let count = 0;
    for (; heap.size > 0 && heap.keys[0] === time; heap.pop()) {
      const model = heap.ids[0];
      if (validTimes[model] !== time) continue;
      validTimes[model] = Infinity;
      due[count++] = model;
    }
    this.validCount -= count;
    return count;
  }
}
