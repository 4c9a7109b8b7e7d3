import type { Column } from '../../field-types/field-type.js';
import type { Params } from '../../modelling/port-list.js';
import type { Kind } from '../layout/model-table.js';
import { copyColumn } from './state-table.js';

/** The parameters of all models of one kind. A parameter that is the same for all of them is stored once. */
export class ParamTable {
  readonly columns: readonly Column[];
  /** By parameter: a row's value is at `row & mask`, so a mask of 0 gives every row the one value. */
  readonly masks: readonly number[];
  private readonly names: readonly string[];

  constructor(kind: Kind) {
    const { definition, ranges, rowCount } = kind;
    this.names = Object.keys(definition.defaults);
    this.masks = this.names.map((name) => (isUniform(kind, name) ? 0 : -1));
    this.columns = this.names.map((name, index) => {
      const column = paramColumn(typeof definition.defaults[name], this.masks[index] === 0 ? 1 : rowCount);
      for (const { firstRow, count, params } of ranges) {
        column.fill(params[name] as number, firstRow, firstRow + count);
      }
      return column;
    });
  }

  /** Sets the parameters of a model that is added in a run. */
  setRow(row: number, params: Params): void {
    this.names.forEach((name, index) => (this.columns[index][row] = params[name]));
  }

  copyFrom(other: ParamTable): void {
    other.columns.forEach((column, index) => copyColumn(column, this.columns[index]));
  }
}

/** Whether all models of a kind have the same value for a parameter, and always will. */
export function isUniform({ ranges }: Kind, name: string): boolean {
  return ranges.length > 0 && ranges.every(({ params }) => Object.is(params[name], ranges[0].params[name]));
}

/** Typed columns are made on a buffer, so that even one with a single row has a fixed address. */
function paramColumn(type: string, rows: number): Column {
  if (type === 'number') return new Float64Array(new ArrayBuffer(8 * rows));
  return type === 'boolean' ? new Uint8Array(new ArrayBuffer(rows)) : new Array<unknown>(rows);
}
