import type { Atomic } from '../../modelling/atomic.js';
import { widthOf } from '../state/state-table.js';
import { seesElapsed } from '../step/elapsed.js';

// Every saved row starts with these words, and has its doubles next.
export const MODEL = 0;
/** How many records back the model's previous one is. */
export const DISTANCE = 1;
export const FIRST_DOUBLE = 1;

/** Where the state of one kind stands in a row of the journal. */
export interface RowLayout {
  /** The doubles are `timeNext`, then `timeLast` if this is set, then these fields. */
  readonly hasTimeLast: boolean;
  readonly doubleFields: readonly number[];
  readonly firstInt: number;
  /** One word for each: the item `offset` of a field that has `width` items to a row. */
  readonly ints: readonly { readonly field: number; readonly width: number; readonly offset: number }[];
  /** The fields of any data. The row has only the word `valuesAt`, which says where the record's attachment has them. */
  readonly valueFields: readonly number[];
  readonly valuesAt: number;
  /** In words, and even, so that doubles stay aligned. */
  readonly size: number;
}

export function layOutRow(definition: Atomic): RowLayout {
  const { fields } = definition;
  const fieldsOf = (...types: string[]): number[] =>
    fields.flatMap(({ storage }, field) => (types.includes(storage.type) ? [field] : []));
  const hasTimeLast = seesElapsed(definition);
  const doubleFields = fieldsOf('number');
  const valueFields = fieldsOf('value');
  const ints = fieldsOf('int32', 'boolean', 'oneOf', 'random').flatMap((field) => {
    const width = widthOf(fields[field].storage);
    return Array.from({ length: width }, (_, offset) => ({ field, width, offset }));
  });
  const firstInt = 2 * (FIRST_DOUBLE + 1 + +hasTimeLast + doubleFields.length);
  const valuesAt = firstInt + ints.length;
  const size = (valuesAt + Math.sign(valueFields.length) + 1) & ~1;
  return { hasTimeLast, doubleFields, firstInt, ints, valueFields, valuesAt, size };
}
