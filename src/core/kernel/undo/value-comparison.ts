import { deepCopy } from '../../copying/deep-copy.js';
import { areEqual } from '../../copying/equality.js';
import { isObject } from '../../copying/graph/object-graph.js';
import { findLoss } from '../../copying/losses.js';
import { messageOf, show } from '../../errors.js';
import { StateFault } from '../faults.js';
import type { StateSaver, ValueField } from './state-saver.js';

/** Copies a row's values for a later comparison. They are copied together, which keeps what the fields share. */
export function copyValues({ valueFields }: StateSaver, row: number): unknown[] {
  if (valueFields.length === 0) return [];
  const copies = copyExactly(valueFields.map((field) => (hasOwnCopy(field) ? undefined : field.column[row])));
  return valueFields.map((field, index) => (hasOwnCopy(field) ? copyValue(field, field.column[row]) : copies[index]));
}

export function copyValue(field: ValueField, value: unknown): unknown {
  if (!isObject(value)) return value;
  return hasOwnCopy(field) ? field.saver.save(value) : copyExactly(value);
}

/** Copies a value, and throws if the copy would lose anything, since two different values could then seem equal. */
export function copyExactly<Value>(value: Value): Value {
  const loss = findLoss(value);
  if (loss !== undefined) throw new TypeError(`cannot copy ${loss}`);
  return deepCopy(value);
}

/** Whether a row's values equal those that `copyValues` gave. */
export function haveValues(
  { valueFields }: StateSaver,
  model: number,
  row: number,
  copies: readonly unknown[],
): boolean {
  // Fields without functions of their own are compared together, as they were copied.
  const earlier: unknown[] = [];
  const present: unknown[] = [];
  const isAlikeAlone = (field: ValueField, index: number): boolean => {
    if (field.equals !== undefined || hasOwnCopy(field)) return isEqual(field, model, copies[index], field.column[row]);
    earlier.push(copies[index]);
    present.push(field.column[row]);
    return true;
  };
  return valueFields.every(isAlikeAlone) && (earlier.length === 0 || areEqual(earlier, present));
}

export function isEqual(
  { name, equals = areEqual }: ValueField,
  model: number,
  first: unknown,
  second: unknown,
): boolean {
  try {
    return equals(first, second) === true;
  } catch (cause) {
    throw new StateFault(model, `the equals of the field ${show(name)} failed: ${messageOf(cause)}`, cause);
  }
}

function hasOwnCopy({ choice }: ValueField): boolean {
  return choice === 'assign' || typeof choice === 'function';
}
