import { lastAtMost } from '../../../../native-free/search.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Batch } from '../../modelling/composition/composition.js';
import type { Params, PortEntry } from '../../modelling/port-list.js';
import type { PortType } from '../../modelling/port-types.js';
import type { Hierarchy } from '../../structure/hierarchy.js';
import type { ModelTable } from './network.js';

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
  /** None if its models can come and go. */
  readonly ranges: InstanceRange[];
  rowCount: number;
}

/** The cast of a fixed hierarchy. */
export class FixedModelTable implements ModelTable {
  readonly kinds: Kind[] = [];
  readonly kindOf: Int32Array;
  readonly rowOf: Int32Array;
  /** These two have one entry more. */
  readonly firstInput: Int32Array;
  readonly firstOutput: Int32Array;
  readonly endInput: Int32Array;
  readonly modelOfInput: Int32Array;

  constructor({ root, batchInstances }: Hierarchy) {
    const { atomics, inputs } = root.extent;
    this.kindOf = new Int32Array(atomics);
    this.rowOf = new Int32Array(atomics);
    this.firstInput = new Int32Array(atomics + 1);
    this.endInput = this.firstInput.subarray(1);
    this.firstOutput = new Int32Array(atomics + 1);
    this.modelOfInput = new Int32Array(inputs);
    const kindNumbers = new Map<unknown, number>();
    for (const { scope, batch } of batchInstances) {
      const { part, params, count } = batch;
      const number =
        kindNumbers.get(part) ?? this.kinds.push({ definition: part as Atomic, ranges: [], rowCount: 0 }) - 1;
      kindNumbers.set(part, number);
      const kind = this.kinds[number];
      const firstModel = scope.before.atomics + batch.before.atomics;
      kind.ranges.push({ firstModel, firstRow: kind.rowCount, count, params });
      this.addBatch(batch, firstModel, number, kind.rowCount);
      kind.rowCount += count;
    }
  }

  definitionOf(model: number): Atomic {
    return this.kinds[this.kindOf[model]].definition;
  }

  paramsOf(model: number): Params {
    return lastAtMost(this.kinds[this.kindOf[model]].ranges, model, ({ firstModel }) => firstModel).params;
  }

  inputEntry(input: number): PortEntry {
    const model = this.modelOfInput[input];
    return this.definitionOf(model).inputs.entryAt(input - this.firstInput[model], this.paramsOf(model));
  }

  modelOfRow(kind: number, row: number): number {
    const { firstModel, firstRow } = lastAtMost(this.kinds[kind].ranges, row, (range) => range.firstRow);
    return firstModel + row - firstRow;
  }

  private addBatch({ count, each }: Batch, firstModel: number, kind: number, firstRow: number): void {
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

/** The types of port that occur among the inputs, or the outputs, of the kinds. */
export function portTypesOf(kinds: readonly Kind[], side: 'inputs' | 'outputs'): PortType[] {
  return [...new Set(kinds.flatMap(({ definition }) => definition[side].entries.map(({ port }) => port.type)))];
}
