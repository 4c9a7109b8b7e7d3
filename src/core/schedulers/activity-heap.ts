import { DirtyHeap } from './dirty-heap.js';

const SPARE_ENTRIES = 64;

/** A dirty heap that is cleaned whenever outdated entries outnumber the active models. */
export class ActivityHeap extends DirtyHeap {
  override update(models: Int32Array, count: number): void {
    super.update(models, count);
    if (this.heap.size > 2 * this.validCount + SPARE_ENTRIES) this.clean();
  }

  private clean(): void {
    const { heap, validTimes } = this;
    const { keys, ids } = heap;
    heap.filter((index) => {
      if (validTimes[ids[index]] !== keys[index]) return false;
      // A model that left a time and came back to it has two entries that look valid. Only the first is kept.
      validTimes[ids[index]] = Infinity;
      return true;
    });
    for (let index = 0; index < heap.size; index++) validTimes[ids[index]] = keys[index];
  }
}
