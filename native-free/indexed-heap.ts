// An indexed d-ary min-heap with d = 4. No key is less than its parent's, and `places` always has the index at which
// each id stands. So an id can be moved or removed in logarithmic time, and the heap holds no outdated entries.

const ABSENT = 0;
/** The root sits at 3, so that the four children of a node start at a multiple of 4 and share a cache line. */
const ROOT = 3;

/**
 * A priority queue of the ids below `priorities.length`. It reads an id's priority from the caller's column, because a
 * double that is passed as an argument may be boxed.
 */
export class IndexedHeap {
  private readonly keys: Float64Array;
  private readonly ids: Int32Array;
  private readonly places: Int32Array;
  private end = ROOT;

  constructor(private readonly priorities: Float64Array) {
    this.keys = new Float64Array(priorities.length + ROOT);
    this.ids = new Int32Array(priorities.length + ROOT);
    this.places = new Int32Array(priorities.length);
  }

  get size(): number {
    return this.end - ROOT;
  }

  /** Returns an id with the least priority, or -1 if the heap is empty. */
  first(): number {
    return this.end === ROOT ? -1 : this.ids[ROOT];
  }

  /** Inserts `id`, or moves it, according to its current priority. */
  put(id: number): void {
    const place = this.places[id] === ABSENT ? this.end++ : this.places[id];
    this.keys[place] = this.priorities[id];
    this.settle(id, place, place);
  }

  /** Removes `id`, if it is in the heap. */
  remove(id: number): void {
    const place = this.places[id];
    if (place === ABSENT) return;
    this.places[id] = ABSENT;
    const last = --this.end;
    if (place !== last) this.settle(this.ids[last], last, place);
  }

  /** Empties the heap, appending its ids to `into` at `count`. Returns the new count. */
  drain(into: Int32Array, count: number): number {
    for (let place = ROOT; place < this.end; place++) {
      into[count++] = this.ids[place];
      this.places[this.ids[place]] = ABSENT;
    }
    this.end = ROOT;
    return count;
  }

  /** Sifts `id` up or down from the hole at `place`. Its key is read from `keys[keyPlace]`. */
  private settle(id: number, keyPlace: number, place: number): void {
    const { keys, ids, places, end } = this;
    const key = keys[keyPlace];
    const start = place;
    while (place > ROOT) {
      const parent = (place >> 2) + 2;
      if (keys[parent] <= key) break;
      keys[place] = keys[parent];
      places[(ids[place] = ids[parent])] = place;
      place = parent;
    }
    if (place === start) {
      for (let child = (place - 2) << 2; child < end; child = (place - 2) << 2) {
        let least = child;
        if (child + 3 < end) {
          // Comparisons used as numbers compile without branches, which random keys would mispredict.
          const left = child + +(keys[child + 1] < keys[child]);
          const right = child + 2 + +(keys[child + 3] < keys[child + 2]);
          least = left + ((right - left) & -+(keys[right] < keys[left]));
        } else {
          for (let other = child + 1; other < end; other++) if (keys[other] < keys[least]) least = other;
        }
        if (keys[least] >= key) break;
        keys[place] = keys[least];
        places[(ids[place] = ids[least])] = place;
        place = least;
      }
    }
    keys[place] = key;
    ids[place] = id;
    places[id] = place;
  }
}
