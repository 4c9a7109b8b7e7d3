import type { Scheduler } from 'warpdevs';
import { IndexedHeap } from '../../dist/native-free/indexed-heap.js';

/** A heap that keeps the passive models too, unless `skipsPassive`. All built-in heaps leave them out. */
export function plainHeap(skipsPassive: boolean): Scheduler {
  return {
    start(times) {
      const heap = new IndexedHeap(times);
      return {
        update(models, count) {
          for (let index = 0; index < count; index++) {
            if (skipsPassive && times[models[index]] === Infinity) heap.remove(models[index]);
            else heap.put(models[index]);
          }
        },
        peek: () => (times[heap.first()] < Infinity ? heap.first() : -1),
        take(due) {
          let count = 0;
          for (const time = times[heap.first()]; times[heap.first()] === time;) {
            heap.remove((due[count++] = heap.first()));
          }
          return count;
        },
      };
    },
  };
}

export default plainHeap(false);
