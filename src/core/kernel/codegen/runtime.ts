import { show } from '../../errors.js';
import { KEEP_SCHEDULE } from '../../modelling/behaviour.js';
import { hint, isProbe } from '../../names.js';
import { ModelFault } from '../faults.js';
import { outgoingNumber } from '../routing/router.js';
import type { TimeGrid } from '../step/time-grid.js';

/** How far below zero a time advance may fall by rounding alone: at least, and relative to the clock. */
const LEAST_ROUNDING = 1e-12;
const RELATIVE_ROUNDING = 1e-13;
const MOST_PORTS_KEPT = 1 << 23;

/** The helpers that generated code may call. All but the constants are off the hot path. */
export const runtime = {
  KEEP_SCHEDULE,
  ModelFault,
  outgoingNumber,

  refuse(subject: string, name: string, expected: string, value: unknown): never {
    throw new TypeError(`the ${subject} ${show(name)} takes ${expected}, not ${show(value)}`);
  },

  refuseNoNumber(name: string): never {
    throw new TypeError(`the field ${show(name)} takes a number, and was given something else`);
  },

  refuseChoice(name: string, choices: readonly string[], value: unknown): never {
    throw new TypeError(`the field ${show(name)} cannot be ${show(value)}. ${hint(String(value), choices)}`);
  },

  refuseWrite(name: string): never {
    throw new TypeError(`${show(name)} is read-only`);
  },

  /** For an `advance` that is not a number >= 0. */
  forgiveAdvance(advance: unknown, clock: Float64Array, grid: TimeGrid | undefined): 0 {
    if (typeof advance === 'number' && advance >= -roundingMargin(clock[0], grid)) return 0;
    throw new RangeError(`it returned ${show(advance)}, but a time advance must be a number >= 0, or Infinity`);
  },

  /** For a `time` that is not a number after the clock. */
  forgiveTime(time: unknown, clock: Float64Array, grid: TimeGrid | undefined): 0 {
    if (typeof time === 'number' && time >= clock[0] - roundingMargin(clock[0], grid)) return 0;
    throw new RangeError(`it returned ${show(time)}, but must return a time no earlier than the clock, or Infinity`);
  },

  refuseNoTime(time: unknown): never {
    throw new TypeError(`isDue() takes a time, not ${show(time)}`);
  },

  /** An empty object that throws for any name that is not defined on it later. Known names never reach the proxy. */
  strictObject(subject: string, names: readonly string[]): object {
    const refuse = (name: string | symbol): never => {
      throw new TypeError(`there is no ${subject} ${show(name)}. ${hint(String(name), names)}`);
    };
    const guard = new Proxy(
      {},
      {
        get: (target, name): unknown => (isProbe(name) ? Reflect.get(target, name) : refuse(name)),
        set: (_, name) => refuse(name),
      },
    );
    return Object.create(Object.create(guard) as object) as object;
  },

  /** Makes the arrays that a model sees for its port arrays: one for each first port and size, kept for reuse. */
  portArrays<Item>(create: (port: number) => Item): (first: number, size: number) => readonly Item[] {
    const items: Item[] = [];
    const arrays: (readonly Item[])[][] = [];
    let kept = 0;
    const make = (first: number, size: number): readonly Item[] => {
      // An array that grows in a run passes through every size.
      if ((kept += size) > MOST_PORTS_KEPT) {
        for (const bySize of Object.values(arrays)) bySize.length = 0;
        kept = size;
      }
      return Array.from({ length: size }, (_, index) => (items[first + index] ??= create(first + index)));
    };
    return (first, size) => ((arrays[first] ??= [])[size] ??= make(first, size));
  },
};

function roundingMargin(now: number, grid: TimeGrid | undefined): number {
  return Math.max(LEAST_ROUNDING, RELATIVE_ROUNDING * now) + (grid?.resolution ?? 0) / 2;
}
