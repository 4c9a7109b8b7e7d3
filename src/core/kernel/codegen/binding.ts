import { js, names, reference } from '../../code/builder.js';
import type { ActivityMeter } from '../activity/meter.js';
import type { ModelTable } from '../layout/model-table.js';
import type { Network } from '../layout/network.js';
import type { Bags } from '../routing/bags.js';
import type { CellBlock } from '../routing/cell-block.js';
import { MessageInspection } from '../routing/message-inspection.js';
import type { RemoteRoutes, Senders } from '../routing/router.js';
import { isUniform, type ParamTable } from '../state/param-table.js';
import type { StateTable } from '../state/state-table.js';
import type { StepState } from '../state/step-state.js';
import { ReturnedValues } from '../step/returned-values.js';
import type { TimeGrid } from '../step/time-grid.js';
import type { Memoizer } from '../undo/memoizer.js';
import type { UndoLog } from '../undo/undo-log.js';
import type { Warnings } from '../warnings.js';

/** The parts of a kernel that the code of all kinds works on. */
interface KernelParts {
  readonly network: Network;
  readonly state: StepState;
  readonly bags: Bags;
  readonly grid: TimeGrid | undefined;
  readonly undoLog?: UndoLog;
  readonly memoizer?: Memoizer;
  readonly meter?: ActivityMeter;
}

interface BindingSource extends KernelParts {
  readonly warnings: Warnings;
  readonly remoteRoutes?: RemoteRoutes;
  /** By kind. */
  readonly tables: readonly StateTable[];
  readonly params: readonly ParamTable[];
  readonly cellBlocks: readonly (CellBlock | undefined)[];
}

/** Where a kind's models and ports are. The numbers hold only if it is `regular`. */
interface Extent {
  /** Whether its models are consecutive, never change, and all have the same number of ports. */
  readonly regular: boolean;
  readonly firstModel: number;
  readonly endModel: number;
  readonly firstInput: number;
  readonly firstOutput: number;
  readonly inputCount: number;
  readonly outputCount: number;
}

/**
 * All that the generated code of one kind can reach. Whatever the loops use often is a member of its own, even if it can
 * be reached through another, since V8 then treats it as a constant.
 */
export interface Binding
  extends
    KernelParts,
    Senders,
    Extent,
    Pick<StepState, 'clock' | 'timeNext' | 'timeLast' | 'hasInput' | 'work'>,
    Pick<ModelTable, 'kindOf' | 'rowOf'>,
    Pick<Bags, 'counts' | 'values'>,
    Partial<Pick<UndoLog, 'words' | 'doubles' | 'latest'>>,
    Partial<Pick<Memoizer, 'hasEntries' | 'throttle'>> {
  readonly kind: number;
  readonly cellBlock: CellBlock | undefined;
  readonly inspection: MessageInspection;
  readonly returned: ReturnedValues;
  /** By model. */
  readonly firstInputOf: Int32Array;
  readonly endInputOf: Int32Array;
  readonly firstOutputOf: Int32Array;
  /** By output: the number of messages, if activity is measured. */
  readonly sent?: Float64Array;
  /** The column of each field or its wrapper, and the column and the mask of each parameter. */
  [numbered: `${'column' | 'param' | 'mask'}${number}`]: unknown;
}

/** The binding, as generated code refers to it. */
export const bound = reference<Binding>(js`bound`);
/** The bare names of its members, for code that has taken them out of `bound` into local variables. */
export const local = names<Binding>();

export function createBinding(kernel: BindingSource, kind: number, { sendNumber, sendValue }: Senders): Binding {
  const { network, state, bags, grid, undoLog, memoizer, meter } = kernel;
  const { modelTable } = network;
  const binding: Binding = {
    network,
    state,
    bags,
    grid,
    sendNumber,
    sendValue,
    kind,
    cellBlock: kernel.cellBlocks[kind],
    inspection: new MessageInspection(kernel),
    returned: new ReturnedValues(kernel, modelTable.kinds[kind].definition),
    ...extentOf(modelTable, kind),
    clock: state.clock,
    timeNext: state.timeNext,
    timeLast: state.timeLast,
    hasInput: state.hasInput,
    work: state.work,
    kindOf: modelTable.kindOf,
    rowOf: modelTable.rowOf,
    firstInputOf: modelTable.firstInput,
    endInputOf: modelTable.endInput,
    firstOutputOf: modelTable.firstOutput,
    counts: bags.counts,
    values: bags.values,
    ...(undoLog && { undoLog, words: undoLog.words, doubles: undoLog.doubles, latest: undoLog.latest }),
    ...(memoizer && { memoizer, hasEntries: memoizer.hasEntries, throttle: memoizer.throttle }),
    ...(meter && { meter, sent: meter.activityTotals.sent }),
  };
  const table = kernel.tables[kind];
  const params = kernel.params[kind];
  table.columns.forEach((column, index) => {
    binding[`column${index}`] = table.types[index].wrapper?.create(column) ?? column;
  });
  params.columns.forEach((column, index) => {
    binding[`param${index}`] = column;
    binding[`mask${index}`] = params.masks[index];
  });
  return binding;
}

function extentOf({ kinds, firstInput, firstOutput }: ModelTable, kind: number): Extent {
  const { definition, ranges, rowCount } = kinds[kind];
  const { firstModel = 0, params = definition.defaults } = ranges.at(0) ?? {};
  const last = ranges.at(-1);
  const isConsecutive = last !== undefined && last.firstModel === firstModel + last.firstRow;
  return {
    regular: isConsecutive && definition.sizeParams.every((name) => isUniform(kinds[kind], name)),
    firstModel,
    endModel: firstModel + rowCount,
    firstInput: firstInput[firstModel],
    firstOutput: firstOutput[firstModel],
    inputCount: definition.inputs.count(params),
    outputCount: definition.outputs.count(params),
  };
}
