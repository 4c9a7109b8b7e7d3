import { grown } from './columns.js';

/**
 * A growable binary min-heap of (key, id) entries, in which no key is less than its parent's. Unlike `IndexedHeap`, it
 * may hold an id many times, and it cannot find the entry of an id.
 */
export class EntryHeap {
  /** The least entry is at index 0. Callers only read the arrays, and a push may replace them. */
  keys: Float64Array = new Float64Array(64);
  ids: Int32Array = new Int32Array(64);
  size = 0;

  /** Adds `id` with the key `priorities[id]`, which is passed this way so that it is never boxed. */
  push(priorities: Float64Array, id: number): void {
    if (this.size === this.ids.length) {
      this.keys = grown(this.keys, this.size + 1);
      this.ids = grown(this.ids, this.size + 1);
    }
    const { keys, ids } = this;
    const key = priorities[id];
    let place = this.size++;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (keys[parent] <= key) break;
      keys[place] = keys[parent];
      ids[place] = ids[parent];
      place = parent;
    }
    keys[place] = key;
    ids[place] = id;
  }

  /** Removes the least entry. The heap must not be empty. */
  pop(): void {
    this.sink(--this.size, 0);
  }

  /** Drops the entries that `keep` rejects, in linear time. It is given each entry's index. */
  filter(keep: (index: number) => boolean): void {
    const { keys, ids, size } = this;
    let kept = 0;
    for (let index = 0; index < size; index++) {
      if (!keep(index)) continue;
      keys[kept] = keys[index];
      ids[kept++] = ids[index];
    }
    this.size = kept;
    for (let place = (kept >> 1) - 1; place >= 0; place--) this.sink(place, place);
  }

  /** Moves the entry at `from` into the hole at `place`, and sifts it down from there. */
  private sink(from: number, place: number): void {
    const { keys, ids, size } = this;
    const key = keys[from];
    const id = ids[from];
    for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) child += +(keys[child + 1] < keys[child]);
      if (keys[child] >= key) break;
      keys[place] = keys[child];
      ids[place] = ids[child];
      place = child;
    }
    keys[place] = key;
    ids[place] = id;
  }
}
