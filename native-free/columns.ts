/** A column is a typed array that holds one item for each of many things, such as the models of a simulation. */
export type NumericColumn = Float64Array | Int32Array | Uint8Array;

/** Returns a copy of `column` with room for at least `length` items. Doubling keeps repeated growth linear. */
export function grown<Column extends NumericColumn>(column: Column, length: number): Column {
  const construct = column.constructor as new (length: number) => Column;
  const larger = new construct(Math.max(length, 2 * column.length));
  larger.set(column);
  return larger;
}

/** A growable column of 32-bit integers. Only `items[0..length)` means anything; a push may replace `items`. */
export class IntList {
  items: Int32Array = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length < 4096 ? 8 * this.length : 0);
    this.items[this.length++] = item;
  }
}

/** Up to this many items, a loop beats `set`, and it allocates no view. */
const SHORT_COPY = 128;

/** Copies `count` integers from `source`, starting at `from`, to `target`, starting at `to`. */
export function copyInts(source: Int32Array, from: number, target: Int32Array, to: number, count: number): void {
  if (count > SHORT_COPY) target.set(source.subarray(from, from + count), to);
  else for (let index = 0; index < count; index++) target[to + index] = source[from + index];
}

/**
 * Returns room for one double, in which it is never boxed. The explicit buffer gives it a fixed address: V8 would
 * otherwise keep so small an array on the garbage-collected heap, where it moves.
 */
export function doubleRegister(): Float64Array {
  return new Float64Array(new ArrayBuffer(8));
}

/** Returns the whole numbers from `first` up to, but not including, `end`. */
export function range(first: number, end: number): Int32Array {
  const numbers = new Int32Array(end - first);
  for (let number = first; number < end; number++) numbers[number - first] = number;
  return numbers;
}

/** The product of some sizes, such as the number of cells in a grid of that shape. */
export function productOf(sizes: readonly number[]): number {
  return sizes.reduce((product, size) => product * size, 1);
}
