import { lastAtMost } from '../../../../native-free/search.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Batch } from '../../modelling/composition/composition.js';
import type { Params } from '../../modelling/port-list.js';
import type { PortType } from '../../modelling/port-types.js';
import type { Port } from '../../modelling/ports.js';
import type { Hierarchy } from '../../structure/hierarchy.js';

/** Consecutive models of one kind with equal parameters. */
export interface InstanceRange {
  readonly firstModel: number;
  readonly firstRow: number;
  readonly count: number;
  readonly params: Params;
}

/** All instances of one atomic definition. Each has a row, in order of creation. */
export interface Kind {
  readonly definition: Atomic;
  /** This is empty in a dynamic structure, where models can be added and removed. */
  readonly ranges: InstanceRange[];
  rowCount: number;
}

/**
 * The atomic models as flat columns, indexed by model. All inputs of all models are numbered in one sequence, and so are
 * all outputs. The ports of one model are consecutive.
 */
export class ModelTable {
  readonly kinds: Kind[] = [];
  kindOf: Int32Array;
  rowOf: Int32Array;
  /** In a fixed structure, these two have an extra entry, at which the ports of the last model end. */
  firstInput: Int32Array;
  firstOutput: Int32Array;
  endInput: Int32Array;
  /** This column is indexed by input. */
  modelOfInput: Int32Array;
  private readonly kindNumbers = new Map<Atomic, number>();

  constructor(modelCount: number, inputCount: number) {
    this.kindOf = new Int32Array(modelCount);
    this.rowOf = new Int32Array(modelCount);
    this.firstInput = new Int32Array(modelCount + 1);
    this.firstOutput = new Int32Array(modelCount + 1);
    this.endInput = this.firstInput.subarray(1);
    this.modelOfInput = new Int32Array(inputCount);
  }

  definitionOf(model: number): Atomic {
    return this.kinds[this.kindOf[model]].definition;
  }

  /** The number of a definition's kind, which is added if it is new. */
  kindFor(definition: Atomic): number {
    const kind = this.kindNumbers.get(definition) ?? this.kinds.push({ definition, ranges: [], rowCount: 0 }) - 1;
    this.kindNumbers.set(definition, kind);
    return kind;
  }

  /** The types of port that occur on the given sides of any kind. */
  portTypes(...sides: ('inputs' | 'outputs')[]): PortType[] {
    const entries = this.kinds.flatMap(({ definition }) => sides.flatMap((side) => definition[side].entries));
    return [...new Set(entries.map(({ port }) => port.type))];
  }

  get hasCells(): boolean {
    return this.kinds.some(({ definition }) => definition.lattice !== undefined);
  }
}

/** The table of a fixed hierarchy, in which models are numbered in their order of creation. */
export class FixedModelTable extends ModelTable {
  constructor({ root, batchInstances }: Hierarchy) {
    super(root.extent.atomics, root.extent.inputs);
    for (const { scope, batch } of batchInstances) this.addBatch(batch, scope.before.atomics + batch.before.atomics);
  }

  paramsOf(model: number): Params {
    return lastAtMost(this.kinds[this.kindOf[model]].ranges, model, ({ firstModel }) => firstModel).params;
  }

  inputPort(input: number): Port {
    const model = this.modelOfInput[input];
    return this.definitionOf(model).inputs.entryAt(input - this.firstInput[model], this.paramsOf(model)).port;
  }

  private addBatch({ part, params, count, each }: Batch, firstModel: number): void {
    const kind = this.kindFor(part as Atomic);
    const firstRow = this.kinds[kind].rowCount;
    this.kinds[kind].ranges.push({ firstModel, firstRow, count, params });
    this.kinds[kind].rowCount += count;
    const { kindOf, rowOf, firstInput, firstOutput, modelOfInput } = this;
    const { inputs, outputs } = each;
    let input = firstInput[firstModel];
    let output = firstOutput[firstModel];
    for (let model = firstModel, row = firstRow; row < firstRow + count; model++, row++) {
      kindOf[model] = kind;
      rowOf[model] = row;
      for (const end = input + inputs; input < end; input++) modelOfInput[input] = model;
      firstInput[model + 1] = input;
      firstOutput[model + 1] = output += outputs;
    }
  }
}
