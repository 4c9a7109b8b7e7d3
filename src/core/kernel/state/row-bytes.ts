// Copies chosen rows of a state table to bytes and back, for checkpoints and for states that go to another thread. A list
// of rows may have -1 for a row that is in the bytes but is not wanted.
import { bytesOf } from '../../../../native-free/bytes.js';
import type { NumericColumn } from '../../../../native-free/columns.js';
import type { ModelTable } from '../layout/model-table.js';
import type { StateTable } from './state-table.js';

export interface ValueColumn {
  readonly name: string;
  readonly column: unknown[];
}

/** The rows of `models`, by kind, in the order in which the kinds first appear. A model that is not chosen has -1. */
export function rowsByKind(
  { kinds, kindOf, rowOf }: ModelTable,
  models: Int32Array,
  isChosen?: Uint8Array,
): Map<number, Int32Array> {
  const counts = new Int32Array(kinds.length);
  const order: number[] = [];
  for (let index = 0; index < models.length; index++) {
    if (counts[kindOf[models[index]]]++ === 0) order.push(kindOf[models[index]]);
  }
  const rows = Array.from(counts, (count) => new Int32Array(count));
  for (let index = models.length - 1; index >= 0; index--) {
    const model = models[index];
    rows[kindOf[model]][--counts[kindOf[model]]] = isChosen?.[model] === 0 ? -1 : rowOf[model];
  }
  return new Map(order.map((kind) => [kind, rows[kind]]));
}

/** The bytes of the rows, for each column that holds numbers. */
export function gatherNumbers(table: StateTable, rows: Int32Array): Uint8Array[] {
  return numericColumnsOf(table).map(({ column, width }) => gather(column, rows, width));
}

export function scatterNumbers(numbers: readonly Uint8Array[], table: StateTable, rows: Int32Array): void {
  numericColumnsOf(table).forEach(({ column, width }, index) => scatter(numbers[index], column, rows, width));
}

/** The other columns, whose values the caller must encode. */
export function valueColumnsOf({ fields, types, columns }: StateTable): ValueColumn[] {
  return types.flatMap(({ savedAs }, field) =>
    savedAs === 'values' ? { name: fields[field].name, column: columns[field] as unknown[] } : [],
  );
}

function numericColumnsOf({ types, columns }: StateTable): { column: NumericColumn; width: number }[] {
  return types.flatMap(({ savedAs, width }, field) =>
    savedAs === 'values' ? [] : { column: columns[field] as NumericColumn, width },
  );
}

/** The result may be a view of the column, and must be used before the next step. */
export function gather(column: NumericColumn, rows: Int32Array, width: number): Uint8Array {
  if (rows.length * width === column.length && isIdentity(rows)) return bytesOf(column);
  const items = new (column.constructor as new (length: number) => NumericColumn)(rows.length * width);
  forEachRun(rows, (at, row, count) => items.set(column.subarray(row * width, (row + count) * width), at * width));
  return bytesOf(items);
}

export function scatter(bytes: Uint8Array, column: NumericColumn, rows: Int32Array, width: number): void {
  const rowBytes = width * column.BYTES_PER_ELEMENT;
  const target = bytesOf(column);
  forEachRun(rows, (at, row, count) =>
    target.set(bytes.subarray(at * rowBytes, (at + count) * rowBytes), row * rowBytes),
  );
}

function isIdentity(rows: Int32Array): boolean {
  for (let at = 0; at < rows.length; at++) if (rows[at] !== at) return false;
  return true;
}

/** Calls `copy` for each run of consecutive rows. */
function forEachRun(rows: Int32Array, copy: (at: number, row: number, count: number) => void): void {
  for (let at = 0, end = 1; at < rows.length; at = end++) {
    if (rows[at] < 0) continue;
    while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
    copy(at, rows[at], end - at);
  }
}
