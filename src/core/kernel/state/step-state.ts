import { doubleRegister } from '../../../../native-free/columns.js';

/** In Classic DEVS, the `timeNext` of an imminent model that has not been selected. The loops see it as not due. */
export const DEFERRED = 1.2345678912345e308;

/** A listener that is called in each step, once the work list is complete and in order. */
export interface StepListener {
  beforeTransitions(): void;
  afterTransitions(): void;
}

/** What the stepper, the router and the generated loops of one kernel share. */
export class StepState {
  /** The time of the latest step. */
  readonly clock = doubleRegister();
  /** By model: the times of its next and its last event, and whether it has input in this step. */
  readonly timeNext: Float64Array;
  readonly timeLast: Float64Array;
  readonly hasInput: Uint8Array;
  /** The models of this step: those that are due, then those that only receive. */
  readonly work: Int32Array;
  workCount = 0;
  dueCount = 0;
  /** The last model on the work list. `needsSort` is not 0 if the list is out of order, and must be sorted. */
  lastListed = 0;
  needsSort = 0;
  /** The loops leave the models whose schedule may have changed at the front of `work`. */
  changedCount = 0;
  /** The number of the present step within its instant. */
  step = 0;
  listener: StepListener | undefined = undefined;
  // These are totals of the whole run, which a rollback lowers. `workTotal` counts transitions of all three sorts.
  dueTotal = 0;
  workTotal = 0;
  confluentTotal = 0;
  messageTotal = 0;
  /** If `messageTotal` passes this, the present step has too many messages. */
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
