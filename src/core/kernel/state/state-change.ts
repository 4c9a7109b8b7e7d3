import { WORDS_PER_STREAM } from '../../../../native-free/random-stream.js';
import { deepCopy } from '../../copying/deep-copy.js';
import { show } from '../../errors.js';
import type { Storage } from '../../modelling/fields.js';
import { hint, isRecord } from '../../names.js';
import type { StateTable } from './state-table.js';

/** Sets some fields of a row from a plain state: all of them or, if any is wrong, none. Returns what undoes that. */
export function changeRow({ fields, columns }: StateTable, row: number, changes: unknown): () => void {
  if (!isRecord(changes)) throw new TypeError(`expected an object of fields, not ${show(changes)}`);
  const writes = Object.entries(changes).map(([name, value]) => {
    const field = fields.findIndex((each) => each.name === name);
    if (field < 0) {
      throw new TypeError(
        `there is no field ${show(name)}. ${hint(
          name,
          fields.map((each) => each.name),
        )}`,
      );
    }
    const items = toItems(fields[field].storage, value);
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

/** What to store, or else what was expected. */
function toItems(storage: Storage, value: unknown): unknown[] | string {
  switch (storage.type) {
    case 'number':
      return typeof value === 'number' ? [value] : 'a number';
    case 'int32':
      return isInt32(value) ? [value] : 'a 32-bit whole number';
    case 'boolean':
      return typeof value === 'boolean' ? [+value] : 'a boolean';
    case 'oneOf': {
      const code = storage.choices.indexOf(value as string);
      return code >= 0 ? [code] : `one of ${storage.choices.map(show).join(', ')}`;
    }
    case 'random': {
      const isStream =
        Array.isArray(value) && value.length === WORDS_PER_STREAM && value.every(isInt32) && value.some(Boolean);
      return isStream ? [...(value as unknown[])] : 'the four words of a stream';
    }
    case 'value':
      if (storage.isText === true && typeof value !== 'string') return 'a string';
      return [(typeof storage.copy === 'function' ? storage.copy : deepCopy)(value)];
  }
}

function isInt32(value: unknown): boolean {
  return typeof value === 'number' && (value | 0) === value;
}
