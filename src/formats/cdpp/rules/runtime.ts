// The helper functions that compiled rules call. CD++ has a three-valued logic. A truth value here is 0, 1, or 0.5 for
// unknown, so that `and` is the minimum and `or` is the maximum.
import type { CellValue, CurrentCell } from '../../../cells/plan.js';
import { numbersDiffer, valuesDiffer } from '../../../cells/runner.js';
import { divide, finite, TOLERANCE } from './functions.js';

/** A longer delay counts as infinite. */
const LONGEST_DELAY_MS = 1e18;

/** The cell whose rules are running. */
export type Runner = CurrentCell;

/** Converts the value of a rule's delay to whole milliseconds. Throws if it is negative or undefined. */
export function delayOf(value: number): number {
  const delay = Math.trunc(value) + 0;
  if (!(delay >= 0)) throw new RangeError(`its delay is ${spellValue(value)}`);
  return delay > LONGEST_DELAY_MS ? Infinity : delay;
}

/** Formats a value as CD++ writes it, with `?` for NaN. */
export function spellValue(value: CellValue, spell: (number: number) => string = String): string {
  if (typeof value !== 'number') return `[${value.map((item) => spellValue(item, spell)).join(', ')}]`;
  return Number.isNaN(value) ? '?' : spell(value);
}

const same = (one: number, other: number): boolean => !numbersDiffer(one, other, TOLERANCE);
const isOneUndefined = (one: number, other: number): boolean => (one !== one) !== (other !== other);

export const ruleRuntime = {
  finite,
  divide,
  delayOf,
  same,
  sameValue: (one: CellValue, other: CellValue): boolean => !valuesDiffer(one, other, TOLERANCE),
  less: (one: number, other: number): number => (isOneUndefined(one, other) ? 0.5 : +(one < other)),
  greater: (one: number, other: number): number => (isOneUndefined(one, other) ? 0.5 : +(one > other)),
  atMost: (one: number, other: number): number =>
    isOneUndefined(one, other) ? 0.5 : +(one < other || same(one, other)),
  atLeast: (one: number, other: number): number =>
    isOneUndefined(one, other) ? 0.5 : +(one > other || same(one, other)),
  xor: (one: number, other: number): number => (one === 0.5 || other === 0.5 ? 0.5 : +(one !== other)),
  choose: (truth: number, ifTrue: CellValue, ifFalse: CellValue, ifUnknown = ifFalse): CellValue =>
    truth === 1 ? ifTrue : truth === 0 ? ifFalse : ifUnknown,

  scalar(value: CellValue): number {
    if (typeof value !== 'number') throw new TypeError(`it uses the tuple ${spellValue(value)} as a number`);
    return value;
  },

  item(value: CellValue, index: number): number {
    if (typeof value === 'number') return NaN;
    if (!(index >= 0 && index < value.length)) {
      throw new RangeError(`the tuple ${spellValue(value)} has no item ${index}`);
    }
    return value[index];
  },

  countFirstItems({ neighbourhoods }: Runner, channel: number, wanted: number): number {
    let count = 0;
    for (let place = 0; place < neighbourhoods[channel].length; place++) {
      const value = neighbourhoods[channel].neighbour(place) as CellValue;
      count += +same(typeof value === 'number' ? value : value[0], wanted);
    }
    return count;
  },

  coordinate({ cell, cellBlock }: Runner, axis: number): number {
    const { shape } = cellBlock.lattice;
    if (!(axis >= 0 && axis < shape.length)) {
      throw new RangeError(`it asks for cellpos(${spellValue(axis)}) in ${shape.length} dimensions`);
    }
    let rest = cell;
    for (let inner = shape.length - 1; inner > axis; inner--) rest = Math.floor(rest / shape[inner]);
    return rest % shape[Math.trunc(axis)];
  },

  undeclared(offset: string): never {
    throw new RangeError(`it reads (${offset}), which is not among the neighbors`);
  },
};
