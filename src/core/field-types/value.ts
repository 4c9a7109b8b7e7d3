import { js, names, onlyIf } from '../code/builder.js';
import { deepCopy } from '../copying/deep-copy.js';
import { hashValue } from '../copying/hash-value.js';
import { plainCopy } from '../copying/plain-copy.js';
import type { FieldType, ValueOptions } from './field-type.js';
import { refuse } from './refusals.js';

export interface ValueStorage extends ValueOptions<unknown> {
  readonly create: () => unknown;
  /** Set for a field that was declared as a string, and so takes nothing else. */
  readonly isText?: true;
}

const { create } = names<ValueStorage>();

/** Stands in a column for a value that could not be brought here from another worker. */
export class Unavailable {
  constructor(readonly reason: string) {}
}

/** Any data, in an ordinary array. */
export function valueType(declared: ValueStorage): FieldType {
  const isText = declared.isText === true;
  const copy = typeof declared.copy === 'function' ? declared.copy : deepCopy;
  return {
    savedAs: 'values',
    objectOptions: isText ? undefined : declared,
    width: 1,
    blank: undefined,
    shape: { type: 'value' },
    createColumn: (length) => new Array<unknown>(length),
    code: ({ name, column, boundColumn, storage }) => ({
      get: js`return ${column}[row];`,
      set: js`${onlyIf(isText, js`if (typeof value !== 'string') ${refuse}('field', ${name}, "a string", value);`)}
        ${column}[row] = value;`,
      initialize: js`${boundColumn}[row] = ${storage}.${create}();`,
    }),
    plainValue(column, row) {
      const stored = column[row];
      if (stored instanceof Unavailable) throw new TypeError(stored.reason);
      return copy(stored);
    },
    tracedValue: (column, row) => plainCopy(column[row]),
    toItems: (value) => (isText && typeof value !== 'string' ? 'a string' : [copy(value)]),
    hash: (column, row, hash) => hashValue(hash, column[row]),
  };
}
