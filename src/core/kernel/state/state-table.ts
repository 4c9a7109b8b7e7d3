import type { Hash } from '../../../../native-free/hash.js';
import { WORDS_PER_STREAM } from '../../../../native-free/random-stream.js';
import { deepCopy } from '../../copying/deep-copy.js';
import { setOwn } from '../../copying/graph/decompose.js';
import { hashValue } from '../../copying/hash-value.js';
import { explained, show } from '../../errors.js';
import type { NamedField } from '../../modelling/atomic.js';
import type { Storage } from '../../modelling/fields.js';

export type Column = Float64Array | Int32Array | Uint8Array | unknown[];

/** Stands in a column for a value that could not be brought here from another worker. */
export class Unavailable {
  constructor(readonly reason: string) {}
}

/** The states of all models of one kind: a column for each field, a row for each model. */
export class StateTable {
  readonly columns: readonly Column[];

  constructor(
    readonly fields: readonly NamedField[],
    rows: number,
  ) {
    this.columns = fields.map(({ storage }) => createColumn(storage, rows));
  }

  /** A field that cannot be copied throws when it is read, so that it does not hide the others. */
  plainState(row: number, path: () => string): Record<string, unknown> {
    const state: Record<string, unknown> = {};
    for (let index = 0; index < this.fields.length; index++) {
      const { name, storage } = this.fields[index];
      try {
        setOwn(state, name, plainValue(storage, this.columns[index], row));
      } catch (cause) {
        unreadableField(state, name, path, cause);
      }
    }
    return state;
  }

  /** Gives a row its first numbers, and lets go of its values. */
  clearRow(row: number): void {
    this.fields.forEach(({ storage }, index) => {
      const first = 'initial' in storage ? +storage.initial : storage.type === 'value' ? undefined : 0;
      this.columns[index].fill(first as number, row * widthOf(storage), (row + 1) * widthOf(storage));
    });
  }

  copyFrom(other: StateTable): void {
    other.columns.forEach((column, index) => copyColumn(column, this.columns[index]));
  }

  hashRow(row: number, hash: Hash): void {
    for (let field = 0; field < this.columns.length; field++) this.hashField(field, row, hash);
  }

  hashField(field: number, row: number, hash: Hash): Hash {
    const column = this.columns[field];
    const { storage } = this.fields[field];
    if (Array.isArray(column)) hashValue(hash, column[row]);
    else if (column instanceof Float64Array) hash.addNumber(column[row]);
    else for (let at = row * widthOf(storage); at < (row + 1) * widthOf(storage); at++) hash.addInt(column[at]);
    return hash;
  }
}

export function unreadableField(state: object, name: string, path: () => string, cause: unknown): void {
  const get = (): never => {
    throw explained(`Cannot read the field ${show(name)} of ${JSON.stringify(path())}`, cause);
  };
  Object.defineProperty(state, name, { get, enumerable: true });
}

/** To one of the same type that is no shorter. */
export function copyColumn(from: Column, to: Column): void {
  if (Array.isArray(to)) (from as unknown[]).forEach((value, row) => (to[row] = value));
  else to.set(from as ArrayLike<number>);
}

/** The number of a column's items that make one row. */
export function widthOf(storage: Storage): number {
  return storage.type === 'random' ? WORDS_PER_STREAM : 1;
}

function createColumn(storage: Storage, rows: number): Column {
  switch (storage.type) {
    case 'number':
      return new Float64Array(rows).fill(storage.initial);
    case 'int32':
      return new Int32Array(rows).fill(storage.initial);
    case 'boolean':
      return new Uint8Array(rows).fill(+storage.initial);
    case 'oneOf':
      return new Uint8Array(rows);
    case 'random':
      return new Int32Array(WORDS_PER_STREAM * rows);
    case 'value':
      return new Array<unknown>(rows).fill(undefined);
  }
}

export function plainValue(storage: Storage, column: Column, row: number): unknown {
  const stored = column[row];
  switch (storage.type) {
    case 'boolean':
      return stored === 1;
    case 'oneOf':
      return storage.choices[stored as number];
    case 'random':
      return [...column.slice(WORDS_PER_STREAM * row, WORDS_PER_STREAM * (row + 1))];
    case 'value':
      if (stored instanceof Unavailable) throw new TypeError(stored.reason);
      return (typeof storage.copy === 'function' ? storage.copy : deepCopy)(stored);
    default:
      return stored;
  }
}
