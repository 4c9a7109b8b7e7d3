import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import { messageOf } from '../../core/errors.js';
import { Unavailable } from '../../core/field-types/value.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import { gatherNumbers, rowsByKind, scatterNumbers, valueColumnsOf } from '../../core/kernel/state/row-bytes.js';

/** A value as msgpack, or the reason why it cannot travel. */
export type PackedValue = Uint8Array | string;

/** The states of some rows of one kind, in a form that can cross threads. */
export interface PackedRows {
  readonly kind: number;
  readonly rows: Int32Array;
  readonly numbers: readonly Uint8Array[];
  /** By column of values, and then by row. Each is encoded alone, so that one that cannot travel spoils no other. */
  readonly values: readonly (PackedValue | number | null)[][];
}

/** Packs the states of all of a kernel's models. */
export function packRows({ network, tables, models }: Kernel): PackedRows[] {
  return Array.from(rowsByKind(network.modelTable, models), ([kind, rows]) => ({
    kind,
    rows,
    numbers: gatherNumbers(tables[kind], rows),
    values: valueColumnsOf(tables[kind]).map(({ column }) =>
      Array.from(rows, (row) => (isTrivial(column[row]) ? column[row] : packValue(column[row]))),
    ),
  }));
}

export function unpackRows({ tables }: Kernel, packed: readonly PackedRows[]): void {
  for (const { kind, rows, numbers, values } of packed) {
    scatterNumbers(numbers, tables[kind], rows);
    valueColumnsOf(tables[kind]).forEach(({ column }, index) => {
      values[index].forEach((value, at) => (column[rows[at]] = isTrivial(value) ? value : unpackValue(value)));
    });
  }
}

export function packValue(value: unknown): PackedValue {
  try {
    return encodeValue(value);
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
