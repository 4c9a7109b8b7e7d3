import type { NumericColumn } from '../../native-free/columns.js';
import type { Kernel } from '../kernel/kernel.js';
import { Unavailable, widthOf } from '../kernel/state-table.js';
import { decodeValue, encodeValue } from '../model/copying/msgpack.js';
import { messageOf } from '../model/errors.js';

/** A value as msgpack, or the reason why it cannot travel. */
export type PackedValue = Uint8Array | string;

/** The states of some consecutive rows of one kind, in a form that can cross threads. */
export interface PackedRows {
  readonly kind: number;
  readonly firstRow: number;
  readonly columns: readonly (NumericColumn | PackedValue[])[];
}

/** The states of a block of models. Rows are in order of creation, so each kind's share is consecutive too. */
export function packRows({ network, tables }: Kernel, models: Int32Array): PackedRows[] {
  const { kindOf, rowOf } = network.roster;
  const spans = new Map<number, { first: number; end: number }>();
  for (const model of models) {
    const span = spans.get(kindOf[model]);
    if (span === undefined) spans.set(kindOf[model], { first: rowOf[model], end: rowOf[model] + 1 });
    else span.end++;
  }
  return [...spans].map(([kind, { first, end }]) => ({
    kind,
    firstRow: first,
    columns: tables[kind].columns.map((column, index) => {
      const width = widthOf(tables[kind].fields[index].storage);
      return Array.isArray(column) ? column.slice(first, end).map(packValue) : column.slice(width * first, width * end);
    }),
  }));
}

export function unpackRows({ tables }: Kernel, packed: readonly PackedRows[]): void {
  for (const { kind, firstRow, columns } of packed) {
    columns.forEach((rows, index) => {
      const column = tables[kind].columns[index];
      if (Array.isArray(rows)) {
        rows.forEach((value, row) => ((column as unknown[])[firstRow + row] = unpackValue(value)));
      } else (column as NumericColumn).set(rows, firstRow * widthOf(tables[kind].fields[index].storage));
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

function unpackValue(packed: PackedValue): unknown {
  return typeof packed === 'string' ? new Unavailable(packed) : decodeValue(packed);
}
