import { RandomStream } from '../../../../native-free/random-stream.js';
import type { Kernel } from '../kernel.js';
import type { ModelTable, Network } from '../layout/network.js';
import { MessageInspection } from '../routing/message-inspection.js';
import type { Senders } from '../routing/router.js';
import { isUniform } from '../state/param-table.js';
import { ReturnedValues } from '../step/returned-values.js';
import type { Binding } from './compile.js';

/** All of a kernel that the code of one kind works on, under the names that it uses. */
export function createBinding(kernel: Kernel<Network>, kind: number, { sendNumber, sendValue }: Senders): Binding {
  const { network, state, tables, params, bags, grid, undoLog, memoizer, meter } = kernel;
  const { clock, timeNext, timeLast, hasInput, work } = state;
  const { kinds, kindOf, rowOf, firstInput, endInput, firstOutput } = network.modelTable;
  const { definition } = kinds[kind];
  const binding: Record<string, unknown> = {
    ...{ state, clock, timeNext, timeLast, hasInput, work, grid },
    ...{ network, kind, kindOf, rowOf, firstInputOf: firstInput, endInputOf: endInput, firstOutputOf: firstOutput },
    ...placesOf(network.modelTable, kind),
    ...{ bags, counts: bags.counts, values: bags.values, sendNumber, sendValue },
    ...{ inspection: new MessageInspection(kernel), returned: new ReturnedValues(kernel, definition) },
    ...(definition.lattice && { cellBlock: kernel.cellBlocks[kind] }),
    ...(undoLog && { undoLog, words: undoLog.words, doubles: undoLog.doubles, latest: undoLog.latest }),
    ...(memoizer && { memoizer, hasEntries: memoizer.hasEntries, throttle: memoizer.throttle }),
    ...(meter && { meter, sent: meter.activityTotals.sent }),
  };
  tables[kind].columns.forEach((column, index) => {
    const isStream = definition.fields[index].storage.type === 'random';
    binding[`column${index}`] = isStream ? new RandomStream(column as Int32Array) : column;
  });
  params[kind].columns.forEach((column, index) => {
    binding[`param${index}`] = column;
    binding[`mask${index}`] = params[kind].masks[index];
  });
  return binding;
}

/** A kind is regular if its models stand together, stay, and all have the same number of ports. */
function placesOf({ kinds, firstInput, firstOutput }: ModelTable, kind: number): Binding {
  const { definition, ranges, rowCount } = kinds[kind];
  const { firstModel = 0, params = definition.defaults } = ranges.at(0) ?? {};
  const last = ranges.at(-1);
  const standsTogether = last !== undefined && last.firstModel === firstModel + last.firstRow;
  return {
    regular: standsTogether && definition.sizeParams.every((name) => isUniform(kinds[kind], name)),
    firstModel,
    endModel: firstModel + rowCount,
    firstInput: firstInput[firstModel],
    firstOutput: firstOutput[firstModel],
    countInput: definition.inputs.count(params),
    countOutput: definition.outputs.count(params),
  };
}
