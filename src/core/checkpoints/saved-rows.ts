import { bytesOf } from '../../../native-free/bytes.js';
import { decodeValue, encodeInPlace, encodeValue } from '../copying/msgpack.js';
import { explained, show } from '../errors.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Network } from '../kernel/layout/network.js';
import {
  gather,
  gatherNumbers,
  rowsByKind,
  scatter,
  scatterNumbers,
  valueColumnsOf,
  type ValueColumn,
} from '../kernel/state/row-bytes.js';

/** The states of some models. Numbers are columns of little-endian bytes. */
export interface SavedRows {
  /** By their places among all models that exist, in order of creation. */
  readonly models: Uint8Array;
  readonly timeNext: Uint8Array;
  readonly timeLast: Uint8Array;
  /** By kind, as they first appear in `models`. A row's values are encoded together, which keeps what they share. */
  readonly kinds: readonly { readonly numbers: readonly Uint8Array[]; readonly values: readonly Uint8Array[] }[];
}

/** Saves the states of `models`. `places` are the numbers that they will have after a restore. */
export function saveRows(kernel: Kernel<Network>, models: Int32Array, places: Int32Array): SavedRows {
  const { network, tables, state } = kernel;
  const kinds = Array.from(rowsByKind(network.modelTable, models), ([kind, rows]) => {
    const table = tables[kind];
    const valueColumns = valueColumnsOf(table);
    return {
      numbers: gatherNumbers(table, rows),
      values: valueColumns.length === 0 ? [] : Array.from(rows, (row) => saveValues(network, kind, row, valueColumns)),
    };
  });
  return {
    models: bytesOf(places),
    timeNext: gather(state.timeNext, models, 1),
    timeLast: gather(state.timeLast, models, 1),
    kinds,
  };
}

/** Restores the states of the kernel's own models, and those of all cells, which it may have to mirror. */
export function loadRows(kernel: Kernel<Network>, saved: SavedRows): void {
  const { network, tables, state } = kernel;
  // The bytes are copied, because they may not be aligned.
  const models = new Int32Array(new Uint8Array(saved.models).buffer);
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
    scatterNumbers(numbers, tables[kind], rows);
    const valueColumns = valueColumnsOf(tables[kind]);
    values.forEach((bytes, at) => {
      if (rows[at] < 0) return;
      try {
        (decodeValue(bytes) as unknown[]).forEach((value, field) => (valueColumns[field].column[rows[at]] = value));
      } catch (error) {
        throw explained(`Cannot restore the state of ${JSON.stringify(network.pathOfRow(kind, rows[at]))}`, error);
      }
    });
  });
}

function saveValues(network: Network, kind: number, row: number, columns: readonly ValueColumn[]): Uint8Array {
  const values = columns.map(({ column }) => column[row]);
  try {
    return encodeValue(values, 'state');
  } catch (error) {
    const culprit = columns.find(({ column }) => !canEncode(column[row]));
    throw explained(
      `Cannot save the field ${show(culprit?.name)} of ${JSON.stringify(network.pathOfRow(kind, row))}`,
      error,
    );
  }
}

function canEncode(value: unknown): boolean {
  try {
    return encodeInPlace(value, 'state').length > 0;
  } catch {
    return false;
  }
}
