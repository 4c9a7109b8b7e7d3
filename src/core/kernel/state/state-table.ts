import type { Hash } from '../../../../native-free/hash.js';
import { setOwn } from '../../copying/graph/decompose.js';
import { explained, show } from '../../errors.js';
import type { Column, FieldType } from '../../field-types/field-type.js';
import type { NamedField } from '../../modelling/atomic.js';
import { fieldType } from '../../modelling/fields.js';

/** The states of all models of one kind: a column for each field, a row for each model. */
export class StateTable {
  /** By field. */
  readonly types: readonly FieldType[];
  readonly columns: readonly Column[];

  constructor(
    readonly fields: readonly NamedField[],
    rows: number,
  ) {
    this.types = fields.map(({ storage }) => fieldType(storage));
    this.columns = this.types.map((type) => {
      const column = type.createColumn(rows * type.width);
      // A typed array starts with zeros, and its pages take no memory until they are written.
      return Object.is(type.blank, 0) ? column : column.fill(type.blank as number);
    });
  }

  /** A copy of a row. A field that cannot be copied throws when it is read, so that it does not hide the others. */
  plainState(row: number, path: () => string): Record<string, unknown> {
    const state: Record<string, unknown> = {};
    for (let index = 0; index < this.fields.length; index++) {
      const { name } = this.fields[index];
      try {
        setOwn(state, name, this.types[index].plainValue(this.columns[index], row));
      } catch (cause) {
        unreadableField(state, name, path, cause);
      }
    }
    return state;
  }

  /** Makes a row ready for another model, and lets go of its values. */
  clearRow(row: number): void {
    this.types.forEach(({ blank, width }, index) => {
      this.columns[index].fill(blank as number, row * width, (row + 1) * width);
    });
  }

  copyFrom(other: StateTable): void {
    other.columns.forEach((column, index) => copyColumn(column, this.columns[index]));
  }

  hashRow(row: number, hash: Hash): void {
    for (let field = 0; field < this.columns.length; field++) this.hashField(field, row, hash);
  }

  hashField(field: number, row: number, hash: Hash): Hash {
    this.types[field].hash(this.columns[field], row, hash);
    return hash;
  }
}

/** Gives a plain state a field that throws when it is read. */
export function unreadableField(state: object, name: string, path: () => string, cause: unknown): void {
  const get = (): never => {
    throw explained(`Cannot read the field ${show(name)} of ${JSON.stringify(path())}`, cause);
  };
  Object.defineProperty(state, name, { get, enumerable: true });
}

/** Copies a column into one of the same type that is no shorter. */
export function copyColumn(from: Column, to: Column): void {
  if (Array.isArray(to)) (from as unknown[]).forEach((value, row) => (to[row] = value));
  else to.set(from as ArrayLike<number>);
}
