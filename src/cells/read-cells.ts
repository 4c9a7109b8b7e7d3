import { ModelError, show } from '../core/errors.js';
import type { States } from '../simulation/api/states.js';

/**
 * What each cell of the space at `path` last emitted, with the last coordinate running fastest. `value` may also be a numeric
 * field of their state; the default is the first value. Of a tuple, it gives the first item.
 */
export function readCells(run: States, path: string, value?: string): Float64Array {
  if (typeof run?.cellFieldOf !== 'function') {
    throw new ModelError(`readCells() takes a simulation on this thread, or what a summary is given, not ${show(run)}`);
  }
  const values = run.cellFieldOf(path, value);
  return Array.isArray(values)
    ? Float64Array.from(values, (each) => Number(Array.isArray(each) ? each[0] : each))
    : values;
}
