import type { NumericColumn } from '../../../native-free/columns.js';
import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import { messageOf } from '../../core/errors.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import { Unavailable, widthOf } from '../../core/kernel/state/state-table.js';
import { gather, rowsByKind, scatter } from '../../simulation/checkpoints/saved-rows.js';

/** A value as msgpack, or the reason why it cannot travel. */
export type PackedValue = Uint8Array | string;

/** The states of some rows of one kind, in a form that can cross threads. */
export interface PackedRows {
  readonly kind: number;
  readonly rows: Int32Array;
  readonly columns: readonly (Uint8Array | (PackedValue | number | null)[])[];
}

export function packRows({ network, tables, models }: Kernel): PackedRows[] {
  return Array.from(rowsByKind(network.modelTable, models), ([kind, rows]) => ({
    kind,
    rows,
    columns: tables[kind].columns.map((column, index) =>
      Array.isArray(column)
        ? Array.from(rows, (row) => (isTrivial(column[row]) ? column[row] : packValue(column[row])))
        : gather(column, rows, widthOf(tables[kind].fields[index].storage)),
    ),
  }));
}

export function unpackRows({ tables }: Kernel, packed: readonly PackedRows[]): void {
  for (const { kind, rows, columns } of packed) {
    columns.forEach((items, index) => {
      const column = tables[kind].columns[index];
      if (Array.isArray(items)) {
        items.forEach((value, at) => ((column as unknown[])[rows[at]] = isTrivial(value) ? value : unpackValue(value)));
      } else scatter(items, column as NumericColumn, rows, widthOf(tables[kind].fields[index].storage));
    });
  }
}

export function packValue(value: unknown): PackedValue {
  try {
    return encodeValue(value).slice();
  } catch (error) {
    return messageOf(error);
  }
}

function isTrivial(value: unknown): value is number | null {
  return value === null || typeof value === 'number';
}

function unpackValue(packed: PackedValue): unknown {
  return typeof packed === 'string' ? new Unavailable(packed) : decodeValue(packed);
}
