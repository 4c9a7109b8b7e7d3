import type { CopyChoice } from '../../copying/choices.js';
import type { PortType } from '../../modelling/port-types.js';
import type { ModelNode } from '../../structure/model-node.js';
import type { Bags } from '../routing/bags.js';
import type { RemoteRoutes, Router } from '../routing/router.js';
import type { StateTable } from '../state/state-table.js';
import type { StepState } from '../state/step-state.js';
import type { Kind } from './model-table.js';

/** The atomic models as flat columns, indexed by model. All their inputs are numbered in one run, and so are the outputs. */
export interface ModelTable {
  readonly kinds: readonly Kind[];
  readonly kindOf: Int32Array;
  readonly rowOf: Int32Array;
  readonly firstInput: Int32Array;
  readonly endInput: Int32Array;
  readonly firstOutput: Int32Array;
  readonly modelOfInput: Int32Array;
}

/** What a kernel needs of a structure, whether that is fixed or can change. */
export interface Network {
  readonly root: ModelNode;
  readonly modelTable: ModelTable;
  /** The numbers of models are below this. Some may be vacant, if the structure can change. */
  readonly modelCount: number;
  readonly routeCount: number;
  readonly copy: CopyChoice;
  /** Grows with every change of the structure. */
  readonly version: number;
  createRouter(state: StepState, bags: Bags, remoteRoutes: RemoteRoutes | undefined): Router;
  seedStreams(tables: readonly StateTable[], seed: number): void;
  /** Those of a kernel's ascending `models` that exist, in order of creation. */
  existing(models: Int32Array): Int32Array;
  /** The model's place in the order of creation. */
  orderOf(model: number): number;
  nodeOf(model: number): ModelNode;
  pathOf(model: number): string;
  pathOfRow(kind: number, row: number): string;
  senderOf(output: number): number;
  inputType(input: number): PortType;
}
