import type { Network } from './layout/network.js';
import type { Bags } from './routing/bags.js';
import type { Router } from './routing/router.js';
import type { StateTable } from './state/state-table.js';
import type { StepState } from './state/step-state.js';

/** The data of a kernel, without the code that runs its steps. The parts that undo and observe steps work on this. */
export interface KernelData {
  readonly network: Network;
  /** The models that the kernel runs, ascending. */
  readonly models: Int32Array;
  /** By kind: the states of its models. */
  readonly tables: readonly StateTable[];
  readonly state: StepState;
  readonly bags: Bags;
  readonly router: Router;
}
