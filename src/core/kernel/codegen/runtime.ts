import { names } from '../../code/builder.js';
import { show } from '../../errors.js';
import { refusals } from '../../field-types/refusals.js';
import type { Atomic } from '../../modelling/atomic.js';
import { KEEP_SCHEDULE } from '../../modelling/behaviour.js';
import { hint, isProbe } from '../../names.js';
import { ModelFault } from '../faults.js';
import { outgoingNumber } from '../routing/router.js';
import type { StepState } from '../state/step-state.js';
import type { TimeGrid } from '../step/time-grid.js';
import type { Binding } from './binding.js';

/** How far below zero a time advance may fall by rounding alone: at least, and relative to the clock. */
const LEAST_ROUNDING = 1e-12;
const RELATIVE_ROUNDING = 1e-13;
const MOST_PORTS_KEPT = 1 << 23;

/** The helpers that generated code may call. All but the constants are off the hot path. */
export const runtime = {
  KEEP_SCHEDULE,
  ModelFault,
  outgoingNumber,
  ...refusals,

  /** Gives 0 for a time advance that is negative only by rounding, and throws for any other that is no number >= 0. */
  checkNegativeAdvance(advance: unknown, clock: Float64Array, grid: TimeGrid | undefined): 0 {
    if (typeof advance === 'number' && advance >= -roundingMargin(clock[0], grid)) return 0;
    throw new RangeError(`it returned ${show(advance)}, but a time advance must be a number >= 0, or Infinity`);
  },

  /** The same for a next event time that is not after the clock. */
  checkPastTime(time: unknown, clock: Float64Array, grid: TimeGrid | undefined): 0 {
    if (typeof time === 'number' && time >= clock[0] - roundingMargin(clock[0], grid)) return 0;
    throw new RangeError(`it returned ${show(time)}, but must return a time no earlier than the clock, or Infinity`);
  },

  refuseNonTime(time: unknown): never {
    throw new TypeError(`isDue() takes a time, not ${show(time)}`);
  },

  /** An empty object that throws for any name that is not defined on it later. Known names never reach the proxy. */
  strictObject(subject: string, known: readonly string[]): object {
    const refuse = (name: string | symbol): never => {
      throw new TypeError(`there is no ${subject} ${show(name)}. ${hint(String(name), known)}`);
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

  /** Copies some members of the binding to `target`, as properties that are not enumerable and have a prefix. */
  hideMembers(target: object, prefix: string, binding: Binding, keys: readonly (keyof Binding)[]): void {
    for (const key of keys) Object.defineProperty(target, prefix + key, { value: binding[key], writable: true });
  },

  /** Makes the arrays that a model sees for its port arrays: one for each first port and size, kept for reuse. */
  portArrays<Item>(create: (port: number) => Item): (first: number, size: number) => readonly Item[] {
    const items: Item[] = [];
    const arrays: (readonly Item[])[][] = [];
    let kept = 0;
    const make = (first: number, size: number): readonly Item[] => {
      // An array that grows in a run passes through every size, so the cache needs a limit.
      if ((kept += size) > MOST_PORTS_KEPT) {
        for (const bySize of Object.values(arrays)) bySize.length = 0;
        kept = size;
      }
      return Array.from({ length: size }, (_, index) => (items[first + index] ??= create(first + index)));
    };
    return (first, size) => ((arrays[first] ??= [])[size] ??= make(first, size));
  },
};

/** The variables that the code of a kind is given: the helpers, the model's own functions, and these. */
export interface Given extends Readonly<typeof runtime>, Readonly<Atomic['functions']> {
  readonly fields: Atomic['fields'];
  readonly firstBinding: Binding;
  /** The binding for each kernel that uses the code. */
  readonly bindings: WeakMap<StepState, Binding>;
}

export const given = names<Given>();

function roundingMargin(now: number, grid: TimeGrid | undefined): number {
  return Math.max(LEAST_ROUNDING, RELATIVE_ROUNDING * now) + (grid?.resolution ?? 0) / 2;
}
