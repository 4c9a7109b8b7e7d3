import { IndexedHeap } from '../../native-free/indexed-heap.js';
import { scheduleAll, type Scheduler } from './scheduler.js';

/** An indexed 4-ary heap of the active models. */
export class Heap implements Scheduler {
  private times!: Float64Array;
  private heap!: IndexedHeap;

  start(times: Float64Array): void {
    this.times = times;
    this.heap = new IndexedHeap(times);
    scheduleAll(this, times);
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
