// The dirty heap of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 4.2.3): a binary heap
// with lazy deletion. Rescheduling a model adds an entry and leaves the old one in place. An entry is valid only if its
// key equals `validTimes` of its model, and every active model has such an entry.
import { EntryHeap } from '../../../native-free/entry-heap.js';
import type { EventQueue } from './scheduler.js';

/** A heap in which an outdated entry stays until it comes to the top, so that its memory can grow without bound. */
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
