// The activity heap of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 4.2.3). It is the
// dirty heap with a clean-up: after each update, the heap has at most about twice as many entries as active models.
import { DirtyHeap } from './dirty-heap.js';

/** This many more outdated entries are allowed, so that a small heap is not cleaned at every step. */
const SPARE_ENTRIES = 64;

/** A dirty heap that drops its outdated entries whenever they outnumber the valid ones. */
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
