import type { Params } from '../../modelling/port-list.js';
import type { Kind } from '../layout/model-table.js';
import { copyColumn, type Column } from './state-table.js';

/** The parameters of all models of one kind. One on which they all agree is stored once. */
export class ParamTable {
  readonly columns: readonly Column[];
  /** By parameter: a row's index is the row and this, so 0 sends every row to the one value. */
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

  /** For a kind whose models can come and go. */
  setRow(row: number, params: Params): void {
    this.names.forEach((name, index) => (this.columns[index][row] = params[name]));
  }

  copyFrom(other: ParamTable): void {
    other.columns.forEach((column, index) => copyColumn(column, this.columns[index]));
  }
}

export function isUniform({ ranges }: Kind, name: string): boolean {
  return ranges.length > 0 && ranges.every(({ params }) => Object.is(params[name], ranges[0].params[name]));
}

/** Typed columns are made on a buffer, so that even one with a single row has a fixed address. */
function paramColumn(type: string, rows: number): Column {
  if (type === 'number') return new Float64Array(new ArrayBuffer(8 * rows));
  return type === 'boolean' ? new Uint8Array(new ArrayBuffer(rows)) : new Array<unknown>(rows);
}
