/**
 * A map with lazy deletion, for keys that come and go often. V8's `Map` keeps deleted entries in their hash chains
 * until its table is full, so in a large map a key that is deleted and set again and again becomes slow. Here a deleted
 * key keeps its entry, without a value, until more than half of the entries are unused.
 */
export class LazyMap<Key, Value extends object> {
  size = 0;
  private entries = new Map<Key, Value | undefined>();

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  has(key: Key): boolean {
    return this.entries.get(key) !== undefined;
  }

  set(key: Key, value: Value): void {
    if (!this.has(key)) this.size++;
    this.entries.set(key, value);
  }

  delete(key: Key): void {
    if (!this.has(key)) return;
    this.entries.set(key, undefined);
    if (2 * --this.size + 16 < this.entries.size) this.entries = new Map(this.living());
  }

  clear(): void {
    this.entries.clear();
    this.size = 0;
  }

  /** Returns the entries that have not been deleted, in no particular order. */
  living(): [Key, Value][] {
    return [...this.entries].filter((entry): entry is [Key, Value] => entry[1] !== undefined);
  }
}
