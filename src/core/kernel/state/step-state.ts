import { doubleRegister } from '../../../../native-free/columns.js';

/** In Classic DEVS, the `timeNext` of a model that is due but has not been selected. To the loops it is not due. */
export const DEFERRED = 1.2345678912345e308;

/** Sees the work list of each step. */
export interface StepListener {
  beforeTransitions(): void;
  afterTransitions(): void;
}

/** What the stepper, the mail and the generated loops of one kernel share. */
export class StepState {
  /** The time of the latest step. */
  readonly clock = doubleRegister();
  /** By model. */
  readonly timeNext: Float64Array;
  readonly timeLast: Float64Array;
  readonly hasInput: Uint8Array;
  /** The models of this step: those that are due, then those that only receive. */
  readonly work: Int32Array;
  workCount = 0;
  dueCount = 0;
  /** The last model on the list, and whether any came before its predecessor (then not 0). */
  lastListed = 0;
  disorder = 0;
  /** The loops leave the models whose schedule may have changed at the front of `work`. */
  changedCount = 0;
  /** The steps begun at the time on the clock. */
  step = 0;
  listener: StepListener | undefined = undefined;
  // Totals of the whole run. A rollback lowers them.
  dueTotal = 0;
  workTotal = 0;
  confluentTotal = 0;
  messageTotal = 0;
  /** The total that this step may bring the messages to. */
  messageCeiling = 0;

  constructor(
    modelCount: number,
    /** The most messages that the kernel's models may send in one step. */
    public messageLimit: number,
  ) {
    this.timeNext = new Float64Array(modelCount).fill(Infinity);
    this.timeLast = new Float64Array(modelCount);
    this.hasInput = new Uint8Array(modelCount);
    this.work = new Int32Array(modelCount);
  }
}
