import { Hash } from '../../../../native-free/hash.js';
import type { CopyChoice } from '../../copying/choices.js';
import { PORT_TYPES, type PortType } from '../../modelling/port-types.js';
import type { Hierarchy } from '../../structure/hierarchy.js';
import type { ModelNode } from '../../structure/model-node.js';
import type { Bags } from '../routing/bags.js';
import { createRouter, type RemoteRoutes, type Router } from '../routing/router.js';
import { seedStreams } from '../state/seeding.js';
import type { StateTable } from '../state/state-table.js';
import type { StepState } from '../state/step-state.js';
import { FixedModelTable } from './model-table.js';
import type { Network } from './network.js';
import { buildRoutes, type Routes } from './routes.js';

/** A flattened model. It holds no state, so the kernels of one thread can share it. */
export class FlatNetwork implements Network {
  readonly root: ModelNode;
  readonly modelTable: FixedModelTable;
  readonly routes: Routes;
  readonly modelCount: number;
  readonly routeCount: number;
  readonly version = 0;
  /** By input: 0 until it is first asked for, and then 1 more than its index in `PORT_TYPES`. */
  private readonly inputTypes: Uint8Array;
  /** By output. Only a watcher needs it. */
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

  createRouter(state: StepState, bags: Bags, remoteRoutes: RemoteRoutes | undefined): Router {
    return createRouter(this, state, bags, remoteRoutes);
  }

  seedStreams(tables: readonly StateTable[], seed: number): void {
    seedStreams(this.hierarchy, this.modelTable, tables, seed);
  }

  existing(models: Int32Array): Int32Array {
    return models;
  }

  orderOf(model: number): number {
    return model;
  }

  nodeOf(model: number): ModelNode {
    return this.hierarchy.nodeOf(model);
  }

  pathOf(model: number): string {
    return this.hierarchy.pathOf(model);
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

  /** These are numbered after the real inputs. */
  mirrorInput(cell: number): number {
    return this.inputTypes.length + cell;
  }

  isMirror(input: number): boolean {
    return input >= this.inputTypes.length;
  }

  receiverOf(input: number): number {
    return this.isMirror(input) ? input - this.inputTypes.length : this.modelTable.modelOfInput[input];
  }

  inputType(input: number): PortType {
    const { inputTypes, modelTable } = this;
    return PORT_TYPES[(inputTypes[input] ||= PORT_TYPES.indexOf(modelTable.inputEntry(input).port.type) + 1) - 1];
  }

  isNumeric(input: number): boolean {
    return this.inputType(input).isNumeric;
  }

  /** A hash of who sends to whom. */
  fingerprint(): string {
    const hash = new Hash();
    const { kindOf, firstInput, firstOutput } = this.modelTable;
    for (const column of [kindOf, firstInput, firstOutput, this.routes.firstRoute, this.routes.targets]) {
      hash.addInts(column);
    }
    return hash.words.join();
  }

  pathOfRow(kind: number, row: number): string {
    return this.hierarchy.pathOf(this.modelTable.modelOfRow(kind, row));
  }

  /** An input as a user would write it, for messages. */
  describeInput(input: number): string {
    const { modelTable } = this;
    const model = modelTable.modelOfInput[input];
    const label = modelTable
      .definitionOf(model)
      .inputs.label(input - modelTable.firstInput[model], modelTable.paramsOf(model));
    return `${this.hierarchy.pathOf(model)}.in.${label}`;
  }
}
