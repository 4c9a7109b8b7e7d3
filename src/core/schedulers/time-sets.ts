// The heap and the sets of the heapset. Each set is a circular, doubly linked list through a sentinel node, called its
// anchor. Node `model + 1` stands for a model, and the nodes from `firstAnchor` on are anchors. No set is empty, and no
// two have the same time.
import { IntList } from '../../../native-free/columns.js';
import { IndexedHeap } from '../../../native-free/indexed-heap.js';

/** The `previous` of a model that is in no set. It is 0, which is no node, so that new arrays need no filling. */
const UNLINKED = 0;

/** A heap of distinct times, each with the set of models that are due then. */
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
  /** The set that `add` used last. Consecutive models often share their time, so this saves most look-ups. */
  private recentSet = -1;

  constructor(private readonly times: Float64Array) {
    this.firstAnchor = times.length + 1;
    this.next = new Int32Array(2 * times.length + 1);
    this.previous = new Int32Array(2 * times.length + 1);
    this.setTimes = new Float64Array(times.length);
    this.heap = new IndexedHeap(this.setTimes);
  }

  /** Adds a model that is in no set, and whose time is finite. */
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

  /** Removes a model, if it is in a set. */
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

  /** Returns a model of the earliest set, or -1 if there is none. */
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
