import type { NumericColumn } from '../../../native-free/columns.js';
import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import { explained, show } from '../../core/errors.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { ModelTable, Network } from '../../core/kernel/layout/network.js';
import { widthOf, type StateTable } from '../../core/kernel/state/state-table.js';

/** The states of some models. Numbers are columns of little-endian bytes. */
export interface SavedRows {
  /** By their places among all living models, in order of creation. */
  readonly models: Uint8Array;
  readonly timeNext: Uint8Array;
  readonly timeLast: Uint8Array;
  /** By kind, as they first appear in `models`. A row's values are encoded together, which keeps what they share. */
  readonly kinds: readonly { readonly numbers: readonly Uint8Array[]; readonly values: readonly Uint8Array[] }[];
}

/** `places` are the numbers that its living models will have after a restore. */
export function saveRows(kernel: Kernel<Network>, models: Int32Array, places: Int32Array): SavedRows {
  const { network, tables, state } = kernel;
  const kinds = Array.from(rowsByKind(network.modelTable, models), ([kind, rows]) => {
    const table = tables[kind];
    const valueColumns = valueColumnsOf(table);
    return {
      numbers: numericColumnsOf(table).map(({ column, width }) => gather(column, rows, width)),
      values: valueColumns.length === 0 ? [] : Array.from(rows, (row) => saveValues(kernel, kind, row, valueColumns)),
    };
  });
  return {
    models: bytesOf(places),
    timeNext: gather(state.timeNext, models, 1),
    timeLast: gather(state.timeLast, models, 1),
    kinds,
  };
}

/** The kernel takes only its own models, and the states of all cells, which it may have to mirror. */
export function loadRows(kernel: Kernel<Network>, saved: SavedRows): void {
  const { network, tables, state } = kernel;
  const models = new Int32Array(aligned(saved.models));
  const isOwn = new Uint8Array(network.modelCount);
  for (let index = 0; index < kernel.models.length; index++) isOwn[kernel.models[index]] = 1;
  const isWanted = isOwn.slice();
  for (const { definition, ranges } of network.modelTable.kinds) {
    for (const { firstModel, count } of definition.lattice === undefined ? [] : ranges) {
      isWanted.fill(1, firstModel, firstModel + count);
    }
  }
  if (!models.some((model) => isWanted[model] === 1)) return;
  const own = models.map((model) => (isOwn[model] === 1 ? model : -1));
  scatter(saved.timeNext, state.timeNext, own, 1);
  scatter(saved.timeLast, state.timeLast, own, 1);
  [...rowsByKind(network.modelTable, models, isWanted)].forEach(([kind, rows], index) => {
    const { numbers, values } = saved.kinds[index];
    numericColumnsOf(tables[kind]).forEach(({ column, width }, at) => scatter(numbers[at], column, rows, width));
    const valueColumns = valueColumnsOf(tables[kind]);
    values.forEach((bytes, at) => {
      if (rows[at] < 0) return;
      try {
        (decodeValue(bytes) as unknown[]).forEach((value, field) => (valueColumns[field][rows[at]] = value));
      } catch (error) {
        throw explained(`Cannot restore the state of ${JSON.stringify(network.pathOfRow(kind, rows[at]))}`, error);
      }
    });
  });
}

function saveValues(
  { network, tables }: Kernel<Network>,
  kind: number,
  row: number,
  columns: readonly unknown[][],
): Uint8Array {
  try {
    return encodeValue(
      columns.map((column) => column[row]),
      'state',
    ).slice();
  } catch (error) {
    const { fields, columns: all } = tables[kind];
    const culprit = fields.find(({ storage }, field) => storage.type === 'value' && !canEncode(all[field][row]));
    throw explained(
      `Cannot save the field ${show(culprit?.name)} of ${JSON.stringify(network.pathOfRow(kind, row))}`,
      error,
    );
  }
}

function canEncode(value: unknown): boolean {
  try {
    return encodeValue(value, 'state').length > 0;
  } catch {
    return false;
  }
}

/** The row of a model that is not chosen is -1. */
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

function numericColumnsOf({ fields, columns }: StateTable): { column: NumericColumn; width: number }[] {
  return columns.flatMap((column, field) =>
    Array.isArray(column) ? [] : { column, width: widthOf(fields[field].storage) },
  );
}

function valueColumnsOf({ columns }: StateTable): unknown[][] {
  return columns.filter((column) => Array.isArray(column));
}

/** The result may be a view of the column, and must be used before the next step. */
export function gather(column: NumericColumn, rows: Int32Array, width: number): Uint8Array {
  if (rows.length * width === column.length && isIdentity(rows)) return bytesOf(column);
  const items = new (column.constructor as new (length: number) => NumericColumn)(rows.length * width);
  forEachRun(rows, (at, row, count) => items.set(column.subarray(row * width, (row + count) * width), at * width));
  return bytesOf(items);
}

function isIdentity(rows: Int32Array): boolean {
  for (let at = 0; at < rows.length; at++) if (rows[at] !== at) return false;
  return true;
}

export function scatter(bytes: Uint8Array, column: NumericColumn, rows: Int32Array, width: number): void {
  const rowBytes = width * column.BYTES_PER_ELEMENT;
  const target = bytesOf(column);
  forEachRun(rows, (at, row, count) =>
    target.set(bytes.subarray(at * rowBytes, (at + count) * rowBytes), row * rowBytes),
  );
}

/** Over the stretches of consecutive rows, without those that are -1. */
function forEachRun(rows: Int32Array, copy: (at: number, row: number, count: number) => void): void {
  for (let at = 0, end = 1; at < rows.length; at = end++) {
    if (rows[at] < 0) continue;
    while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
    copy(at, rows[at], end - at);
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: NumericColumn): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function aligned(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}
