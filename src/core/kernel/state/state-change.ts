import { show } from '../../errors.js';
import { hint, isRecord } from '../../names.js';
import type { StateTable } from './state-table.js';

/** Sets some fields of a row from a plain state: all of them or, if any is wrong, none. Returns what undoes that. */
export function changeRow({ fields, types, columns }: StateTable, row: number, changes: unknown): () => void {
  if (!isRecord(changes)) throw new TypeError(`expected an object of fields, not ${show(changes)}`);
  const names = fields.map(({ name }) => name);
  const writes = Object.entries(changes).map(([name, value]) => {
    const field = names.indexOf(name);
    if (field < 0) throw new TypeError(`there is no field ${show(name)}. ${hint(name, names)}`);
    const items = types[field].toItems(value);
    if (typeof items === 'string') throw new TypeError(`the field ${show(name)} takes ${items}, not ${show(value)}`);
    return { column: columns[field], items };
  });
  const swap = (): void => {
    for (const { column, items } of writes) {
      items.forEach((item, index) => {
        items[index] = column[row * items.length + index];
        column[row * items.length + index] = item;
      });
    }
  };
  swap();
  return swap;
}
