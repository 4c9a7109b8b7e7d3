import { ModelError, show } from '../core/errors.js';
import type { States } from '../simulation/api/states.js';

/**
 * Returns what each cell of a space last emitted, with the last coordinate running fastest. Of a CD++ tuple, it gives
 * the first item.
 *
 * @param run - A simulation on this thread, or the argument of a model file's `summary`.
 * @param path - The dotted path of the space, which is `''` if the space is the root.
 * @param value - The name of a value, or of a numeric field of the cells' state. The default is the first value.
 * @throws A `ModelError` if there is no cell space at `path`, or if its cells have no such value.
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
