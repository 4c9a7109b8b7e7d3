import { Hash } from '../../../../native-free/hash.js';
import { lastAtMost } from '../../../../native-free/search.js';
import type { CopyChoice } from '../../copying/choices.js';
import { PORT_TYPES, type PortType } from '../../modelling/port-types.js';
import type { Hierarchy } from '../../structure/hierarchy.js';
import type { ModelNode } from '../../structure/model-node.js';
import { FixedModelTable } from './model-table.js';
import { buildRoutes, type Routes } from './routes.js';

/** A fixed structure, flattened into direct routes. It holds no state, so the kernels of one thread can share it. */
export class FlatNetwork {
  readonly root: ModelNode;
  readonly modelTable: FixedModelTable;
  readonly routes: Routes;
  /** The numbers of all models are below this. In a dynamic structure, some of those numbers are unused. */
  readonly modelCount: number;
  readonly routeCount: number;
  /** This grows with every change of the structure. */
  readonly version = 0;
  /** By input: 0 until its type is first asked for, and then 1 more than the type's index in `PORT_TYPES`. */
  private readonly inputTypes: Uint8Array;
  /** By output: its model. Most runs never ask, so it is filled on first use. */
  private senders: Int32Array | undefined = undefined;

  constructor(
    readonly hierarchy: Hierarchy,
    readonly copy: CopyChoice,
  ) {
    this.root = hierarchy.top;
    this.modelTable = new FixedModelTable(hierarchy);
    this.routes = buildRoutes(hierarchy, this.modelTable, copy);
    this.modelCount = hierarchy.root.extent.atomics;
    this.routeCount = this.routes.targets.length;
    this.inputTypes = new Uint8Array(this.modelTable.modelOfInput.length);
  }

  /** Those of the ascending `models` that exist at present, in their order of creation. */
  existing(models: Int32Array): Int32Array {
    return models;
  }

  /** The model's place in the order of creation. */
  orderOf(model: number): number {
    return model;
  }

  nodeOf(model: number): ModelNode {
    return this.hierarchy.nodeOf(model);
  }

  pathOf(model: number): string {
    return this.hierarchy.pathOf(model);
  }

  pathOfRow(kind: number, row: number): string {
    const { firstModel, firstRow } = lastAtMost(this.modelTable.kinds[kind].ranges, row, (range) => range.firstRow);
    return this.pathOf(firstModel + row - firstRow);
  }

  senderOf(output: number): number {
    const { firstOutput } = this.modelTable;
    if (this.senders === undefined) {
      this.senders = new Int32Array(firstOutput[this.modelCount]);
      for (let model = 0; model < this.modelCount; model++) {
        this.senders.fill(model, firstOutput[model], firstOutput[model + 1]);
      }
    }
    return this.senders[output];
  }

  inputType(input: number): PortType {
    this.inputTypes[input] ||= PORT_TYPES.indexOf(this.modelTable.inputPort(input).type) + 1;
    return PORT_TYPES[this.inputTypes[input] - 1];
  }

  isNumeric(input: number): boolean {
    return this.inputType(input).isNumeric;
  }

  /** The input that each route of the outputs `first` up to `end` leads to. */
  inputsFedBy(first: number, end: number): Int32Array {
    const { firstRoute, targets } = this.routes;
    return targets.subarray(firstRoute[first], firstRoute[end]).map((target) => (target < 0 ? ~target : target));
  }

  /** Updates of a cell's mirror on another worker travel as messages to a pseudo-input, numbered after the real ones. */
  mirrorInput(cell: number): number {
    return this.inputTypes.length + cell;
  }

  isMirror(input: number): boolean {
    return input >= this.inputTypes.length;
  }

  receiverOf(input: number): number {
    return this.isMirror(input) ? input - this.inputTypes.length : this.modelTable.modelOfInput[input];
  }

  /** A hash of the models' kinds and of all routes. */
  fingerprint(): string {
    const hash = new Hash();
    const { kindOf, firstInput, firstOutput } = this.modelTable;
    for (const column of [kindOf, firstInput, firstOutput, this.routes.firstRoute, this.routes.targets]) {
      hash.addInts(column);
    }
    return hash.words.join();
  }

  /** An input as a user would write it, such as `queue.in.job`. */
  describeInput(input: number): string {
    const { modelTable } = this;
    const model = modelTable.modelOfInput[input];
    const { inputs } = modelTable.definitionOf(model);
    return `${this.pathOf(model)}.in.${inputs.label(input - modelTable.firstInput[model], modelTable.paramsOf(model))}`;
  }
}
