import { RandomStream } from '../../../native-free/random-stream.js';
import type { Kind } from '../roster.js';
import type { StateTable } from '../state-table.js';
import type { Binding } from './compile.js';

/** Adds a kind's own columns to what the whole kernel shares, under the names that the generated code uses. */
export function createBinding(shared: Binding, kindNumber: number, kind: Kind, table: StateTable): Binding {
  const binding: Record<string, unknown> = { ...shared, kind: kindNumber };
  table.columns.forEach((column, index) => {
    const isStream = table.fields[index].storage.type === 'random';
    binding[`column${index}`] = isStream ? new RandomStream(column as Int32Array) : column;
  });
  Object.entries(kind.definition.defaults).forEach(([name, fallback], index) => {
    // A parameter on which all instances agree is stored once, and a mask of 0 sends every row to it.
    const first = kind.params[0][name];
    const uniform = kind.params.every((params) => Object.is(params[name], first));
    const values = uniform ? [first] : kind.params.map((params) => params[name]);
    binding[`param${index}`] = typeof fallback === 'number' ? new Float64Array(values as number[]) : values;
    binding[`mask${index}`] = uniform ? 0 : -1;
  });
  return binding;
}
