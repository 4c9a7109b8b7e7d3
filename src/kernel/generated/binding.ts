import { RandomStream } from '../../../native-free/random-stream.js';
import type { Params } from '../../model/port-list.js';
import type { Kernel } from '../kernel.js';
import type { Roster } from '../roster.js';
import type { Binding } from './compile.js';

/** All of a kernel that the code of one kind works on, under the names that it uses. */
export function createBinding({ network, state, tables, bags, mail, grid }: Kernel, kind: number): Binding {
  const { clock, timeNext, timeLast, hasMail, work } = state;
  const { kinds, kindOf, rowOf, firstInput, firstOutput } = network.roster;
  const { definition, params } = kinds[kind];
  const binding: Record<string, unknown> = {
    ...{ state, clock, timeNext, timeLast, hasMail, work, grid },
    ...{ network, kind, kindOf, rowOf, firstInputOf: firstInput, firstOutputOf: firstOutput },
    ...layoutOf(network.roster, kind),
    ...{ bags, counts: bags.counts, values: bags.values, sendNumber: mail.sendNumber, sendValue: mail.sendValue },
  };
  tables[kind].columns.forEach((column, index) => {
    const isStream = definition.fields[index].storage.type === 'random';
    binding[`column${index}`] = isStream ? new RandomStream(column as Int32Array) : column;
  });
  Object.entries(definition.defaults).forEach(([name, fallback], index) => {
    // A parameter on which all instances agree is stored once, and a mask of 0 sends every row to it.
    const uniform = isUniform(params, name);
    const values = uniform ? [params[0][name]] : params.map((row) => row[name]);
    binding[`param${index}`] = paramColumn(typeof fallback, values);
    binding[`mask${index}`] = uniform ? 0 : -1;
  });
  return binding;
}

function layoutOf({ kinds, firstInput, firstOutput }: Roster, kind: number): Binding {
  const { models, definition, params } = kinds[kind];
  const firstModel = models[0];
  const endModel = firstModel + models.length;
  const sizes = [...definition.inputs.sizeParams, ...definition.outputs.sizeParams];
  return {
    regular: models[models.length - 1] === endModel - 1 && sizes.every((name) => isUniform(params, name)),
    firstModel,
    endModel,
    firstInput: firstInput[firstModel],
    firstOutput: firstOutput[firstModel],
    countInput: definition.inputs.count(params[0]),
    countOutput: definition.outputs.count(params[0]),
  };
}

function isUniform(params: readonly Params[], name: string): boolean {
  return params.every((row) => Object.is(row[name], params[0][name]));
}

function paramColumn(type: string, values: unknown[]): ArrayLike<unknown> {
  if (type !== 'number' && type !== 'boolean') return values;
  // Made on a buffer, so that even a column of one has a fixed address.
  const column = type === 'number' ? new Float64Array(new ArrayBuffer(8 * values.length)) : new Uint8Array(new ArrayBuffer(values.length));
  column.set(values as number[]);
  return column;
}
