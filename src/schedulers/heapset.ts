import { IntList } from '../../native-free/columns.js';
import { IndexedHeap } from '../../native-free/indexed-heap.js';
import { scheduleAll, type Scheduler } from './scheduler.js';

const UNLINKED = -1;

/**
 * A heap of the distinct times, each with the set of models due then. Best when many models share few times.
 * A set is a circular list, linked through an anchor node. Nodes below `modelCount` are models; the rest are anchors.
 */
export class Heapset implements Scheduler {
  private times!: Float64Array;
  private modelCount = 0;
  private next!: Int32Array;
  private previous!: Int32Array;
  private setTimes!: Float64Array;
  private heap!: IndexedHeap;
  private readonly setsByTime = new Map<number, number>();
  private readonly spareSets = new IntList();

  start(times: Float64Array): void {
    this.times = times;
    this.modelCount = times.length;
    this.next = new Int32Array(2 * times.length);
    this.previous = new Int32Array(2 * times.length).fill(UNLINKED, 0, times.length);
    this.setTimes = new Float64Array(times.length);
    this.heap = new IndexedHeap(this.setTimes);
    this.setsByTime.clear();
    this.spareSets.length = 0;
    scheduleAll(this, times);
  }

  update(models: Int32Array, count: number): void {
    const { times, next, previous } = this;
    // Neighbours in the list mostly share their time, which saves the look-up.
    let anchorTime = NaN;
    let anchor = 0;
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if (previous[model] !== UNLINKED) this.unlink(model);
      const time = times[model];
      if (time === Infinity) continue;
      if (time !== anchorTime) {
        anchorTime = time;
        anchor = this.modelCount + this.setFor(model);
      }
      const last = previous[anchor];
      next[last] = model;
      previous[model] = last;
      next[model] = anchor;
      previous[anchor] = model;
    }
  }

  peek(): number {
    const set = this.heap.first();
    return set < 0 ? -1 : this.next[this.modelCount + set];
  }

  take(due: Int32Array): number {
    const { next, previous, modelCount } = this;
    const set = this.heap.first();
    let count = 0;
    this.release(set);
    for (let model = next[modelCount + set]; model < modelCount; model = next[model]) {
      previous[model] = UNLINKED;
      due[count++] = model;
    }
    return count;
  }

  private unlink(model: number): void {
    const before = this.previous[model];
    const after = this.next[model];
    this.next[before] = after;
    this.previous[after] = before;
    this.previous[model] = UNLINKED;
    if (before === after) this.release(before - this.modelCount);
  }

  private setFor(model: number): number {
    const { spareSets, setsByTime } = this;
    const time = this.times[model];
    const known = setsByTime.get(time);
    if (known !== undefined) return known;
    const set = spareSets.length > 0 ? spareSets.items[--spareSets.length] : setsByTime.size;
    const anchor = this.modelCount + set;
    this.next[anchor] = this.previous[anchor] = anchor;
    this.setTimes[set] = time;
    this.heap.put(set);
    setsByTime.set(time, set);
    return set;
  }

  private release(set: number): void {
    this.heap.remove(set);
    this.setsByTime.delete(this.setTimes[set]);
    this.spareSets.push(set);
  }
}
