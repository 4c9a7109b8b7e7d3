import { RandomStream } from '../../../native-free/random-stream.js';
import type { Kernel } from '../kernel.js';
import type { Roster, Stretch } from '../roster.js';
import type { Column } from '../state-table.js';
import type { Binding } from './compile.js';

/** All of a kernel that the code of one kind works on, under the names that it uses. */
export function createBinding(kernel: Kernel, kind: number): Binding {
  const { network, state, tables, bags, mail, grid, journal, memo } = kernel;
  const { clock, timeNext, timeLast, hasMail, work } = state;
  const { kinds, kindOf, rowOf, firstInput, firstOutput } = network.roster;
  const { definition, stretches, rowCount } = kinds[kind];
  const binding: Record<string, unknown> = {
    ...{ state, clock, timeNext, timeLast, hasMail, work, grid },
    ...{ network, kind, kindOf, rowOf, firstInputOf: firstInput, firstOutputOf: firstOutput },
    ...layoutOf(network.roster, kind),
    ...{ bags, counts: bags.counts, values: bags.values, sendNumber: mail.sendNumber, sendValue: mail.sendValue },
    ...(journal && { journal, words: journal.words, doubles: journal.doubles, latest: journal.latest }),
    ...(memo && { memo, knows: memo.knows, shifts: memo.shifts }),
  };
  tables[kind].columns.forEach((column, index) => {
    const isStream = definition.fields[index].storage.type === 'random';
    binding[`column${index}`] = isStream ? new RandomStream(column as Int32Array) : column;
  });
  Object.keys(definition.defaults).forEach((name, index) => {
    // A parameter on which all instances agree is stored once, and a mask of 0 sends every row to it.
    const uniform = isUniform(stretches, name);
    const column = paramColumn(typeof definition.defaults[name], uniform ? 1 : rowCount);
    for (const { firstRow, count, params } of stretches) {
      column.fill(params[name] as number, firstRow, firstRow + count);
    }
    binding[`param${index}`] = column;
    binding[`mask${index}`] = uniform ? 0 : -1;
  });
  return binding;
}

/** A kind is regular if its models stand together and all have the same number of ports. */
function layoutOf({ kinds, firstInput, firstOutput }: Roster, kind: number): Binding {
  const { definition, stretches, rowCount } = kinds[kind];
  const { firstModel, params } = stretches[0];
  const last = stretches[stretches.length - 1];
  const sizes = [...definition.inputs.sizeParams, ...definition.outputs.sizeParams];
  return {
    regular: last.firstModel === firstModel + last.firstRow && sizes.every((name) => isUniform(stretches, name)),
    firstModel,
    endModel: firstModel + rowCount,
    firstInput: firstInput[firstModel],
    firstOutput: firstOutput[firstModel],
    countInput: definition.inputs.count(params),
    countOutput: definition.outputs.count(params),
  };
}

function isUniform(stretches: readonly Stretch[], name: string): boolean {
  return stretches.every(({ params }) => Object.is(params[name], stretches[0].params[name]));
}

/** Typed columns are made on a buffer, so that even one with a single row has a fixed address. */
function paramColumn(type: string, rows: number): Column {
  if (type === 'number') return new Float64Array(new ArrayBuffer(8 * rows));
  return type === 'boolean' ? new Uint8Array(new ArrayBuffer(rows)) : new Array<unknown>(rows);
}
