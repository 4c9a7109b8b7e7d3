import type { FieldType } from '../../field-types/field-type.js';
import type { Atomic } from '../../modelling/atomic.js';
import { fieldType } from '../../modelling/fields.js';
import { seesElapsed } from '../step/elapsed.js';

// Every saved row starts with these words, and has its doubles next.
export const MODEL = 0;
/** How many records back the model's previous one is. */
export const DISTANCE = 1;
/** This is counted in doubles. The two words above fill double 0. */
export const FIRST_DOUBLE = 1;

/** Where the parts of a model's state are in a row of the undo log. Places are counted in 32-bit words. */
export interface RowLayout {
  /** The doubles are `timeNext`, then `timeLast` if this is set, then these fields. */
  readonly hasTimeLast: boolean;
  readonly doubleFields: readonly number[];
  readonly firstInt: number;
  /** The integers from `firstInt` on. Each is item `offset` of a field that has `width` items for a model. */
  readonly ints: readonly { readonly field: number; readonly width: number; readonly offset: number }[];
  /** The fields that hold any data. They are in the record's attachment, from the index in the word `valuesAt`. */
  readonly valueFields: readonly number[];
  readonly valuesAt: number;
  /** An even number, so that the doubles of the next row are aligned. */
  readonly size: number;
}

export function layOutRow(definition: Atomic): RowLayout {
  const types = definition.fields.map(({ storage }) => fieldType(storage));
  const fieldsSavedAs = (way: FieldType['savedAs']): number[] =>
    types.flatMap(({ savedAs }, field) => (savedAs === way ? [field] : []));
  const hasTimeLast = seesElapsed(definition);
  const doubleFields = fieldsSavedAs('doubles');
  const valueFields = fieldsSavedAs('values');
  const ints = fieldsSavedAs('integers').flatMap((field) => {
    const { width } = types[field];
    return Array.from({ length: width }, (_, offset) => ({ field, width, offset }));
  });
  const firstInt = 2 * (FIRST_DOUBLE + 1 + +hasTimeLast + doubleFields.length);
  const valuesAt = firstInt + ints.length;
  const size = (valuesAt + Math.sign(valueFields.length) + 1) & ~1;
  return { hasTimeLast, doubleFields, firstInt, ints, valueFields, valuesAt, size };
}
