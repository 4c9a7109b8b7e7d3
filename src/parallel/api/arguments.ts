// A call to a `ParallelSimulation` waits for its turn, and by then the caller may have changed what it passed. On one
// core the call would have been over, so its arguments are copied as it is made.
import { attempt } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';
import type { ParallelOptions } from '../options.js';

/** Copies an object of options, and the lists in it. Anything else is left as it is, for the call's own checks. */
export function asGiven<Options>(options: Options): Options {
  if (!isRecord(options)) return options;
  const entries = Object.entries(options).map(([name, value]) => [name, Array.isArray(value) ? value.slice() : value]);
  return Object.fromEntries(entries) as Options;
}

export function startOptionsAsGiven(options: ParallelOptions): ParallelOptions {
  const copy = asGiven(options);
  if (!isRecord(copy)) return copy;
  const { params, restore }: ParallelOptions = copy;
  return {
    ...copy,
    // What cannot be cloned is refused later, with its name.
    params: attempt(() => structuredClone(params)) ?? params,
    restore: restore instanceof Uint8Array ? new Uint8Array(restore) : restore,
  };
}
