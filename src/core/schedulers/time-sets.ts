import { IntList } from '../../../native-free/columns.js';
import { IndexedHeap } from '../../../native-free/indexed-heap.js';

/** No node follows 0, because models are stored plus one. Fresh memory therefore needs no filling. */
const UNLINKED = 0;

/**
 * A heap of distinct times, each with the set of models due then. A set is a circular list, linked through an anchor.
 * Node `model + 1` is a model; nodes from `firstAnchor` on are anchors.
 */
export class TimeSets {
  /** The number of models in all sets. */
  size = 0;
  private readonly firstAnchor: number;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly setTimes: Float64Array;
  private readonly heap: IndexedHeap;
  private readonly setsByTime = new Map<number, number>();
  private readonly spareSets = new IntList();
  /** Neighbours in an update mostly share their time, which saves the look-up. */
  private recentSet = -1;

  constructor(private readonly times: Float64Array) {
    this.firstAnchor = times.length + 1;
    this.next = new Int32Array(2 * times.length + 1);
    this.previous = new Int32Array(2 * times.length + 1);
    this.setTimes = new Float64Array(times.length);
    this.heap = new IndexedHeap(this.setTimes);
  }

  /** The model must be absent, and its time finite. */
  add(model: number): void {
    const { next, previous } = this;
    if (this.recentSet < 0 || this.setTimes[this.recentSet] !== this.times[model]) this.recentSet = this.setFor(model);
    const anchor = this.firstAnchor + this.recentSet;
    const last = previous[anchor];
    next[last] = previous[anchor] = model + 1;
    previous[model + 1] = last;
    next[model + 1] = anchor;
    this.size++;
  }

  /** Does nothing if the model is absent. */
  remove(model: number): void {
    const before = this.previous[model + 1];
    if (before === UNLINKED) return;
    const after = this.next[model + 1];
    this.next[before] = after;
    this.previous[after] = before;
    this.previous[model + 1] = UNLINKED;
    this.size--;
    if (before === after) this.release(before - this.firstAnchor);
  }

  /** A model of the earliest set, or -1. */
  first(): number {
    return this.size === 0 ? -1 : this.next[this.firstAnchor + this.heap.first()] - 1;
  }

  /** Moves the earliest set to `into`, after its first `count` items. Returns the new count. */
  takeFirst(into: Int32Array, count: number): number {
    const { next, previous, firstAnchor } = this;
    const set = this.heap.first();
    this.release(set);
    for (let node = next[firstAnchor + set]; node < firstAnchor; node = next[node]) {
      previous[node] = UNLINKED;
      into[count++] = node - 1;
      this.size--;
    }
    return count;
  }

  private setFor(model: number): number {
    const { spareSets, setsByTime } = this;
    const time = this.times[model];
    const known = setsByTime.get(time);
    if (known !== undefined) return known;
    const set = spareSets.length > 0 ? spareSets.items[--spareSets.length] : setsByTime.size;
    const anchor = this.firstAnchor + set;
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
    this.recentSet = -1;
  }
}
