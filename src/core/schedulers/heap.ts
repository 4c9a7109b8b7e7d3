// The textbook event list: a heap with exactly one entry for each model whose time is finite. Every operation takes
// logarithmic time for each model, whatever the load.
import { IndexedHeap } from '../../../native-free/indexed-heap.js';
import type { EventQueue } from './scheduler.js';

/** An indexed 4-ary heap of the active models. It gives the due models in no particular order. */
export class Heap implements EventQueue {
  private readonly heap: IndexedHeap;

  constructor(private readonly times: Float64Array) {
    this.heap = new IndexedHeap(times);
  }

  update(models: Int32Array, count: number): void {
    const { times, heap } = this;
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if (times[model] < Infinity) heap.put(model);
      else heap.remove(model);
    }
  }

  peek(): number {
    return this.heap.first();
  }

  take(due: Int32Array): number {
    const { times, heap } = this;
    const time = times[heap.first()];
    let count = 0;
    for (let model = heap.first(); model >= 0 && times[model] === time; model = heap.first()) {
      heap.remove(model);
      due[count++] = model;
    }
    return count;
  }
}
