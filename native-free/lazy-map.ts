/**
 * A map whose keys may come and go often. V8's own chains up the entries that were deleted under one key until its table
 * is full, which in a large map makes each use of that key slow. Here a deleted key keeps its entry for a while.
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

  /** In no particular order. */
  living(): [Key, Value][] {
    return [...this.entries].filter((entry): entry is [Key, Value] => entry[1] !== undefined);
  }
}
