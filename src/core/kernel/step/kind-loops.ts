import type { StepState } from '../state/step-state.js';

/** Runs the models of `work[from..to)` for as long as they are of its own kind, and returns where it stopped. */
type Loop = (caller: StepState, from: number, to: number) => number;

/** The generated functions through which the stepper runs the models of one kind. */
export interface KindLoops {
  readonly initialize: Loop;
  readonly emit: Loop;
  readonly transition: Loop;
  /**
   * Runs a model that is due alone, without the cost of a loop: its output and, unless that reaches several models, its
   * internal transition. Returns whether it made the transition.
   */
  readonly runImminent: (caller: StepState, model: number) => boolean;
  /** Runs the external transition of one model. Returns whether its schedule may have changed. */
  readonly runReceiver: (caller: StepState, model: number) => boolean;
}

/** Times a sample of the transitions from outside the loops, for the measurement of activity. */
export interface TransitionTimer {
  /** Has `run` make the transitions of a work list in ranges, so that a sampled transition is a range by itself. */
  sampleList(work: Int32Array, count: number, run: (from: number, to: number) => void): void;
  /** Whether to time this step, in which one model is due. Such a step is timed whole or not at all. */
  isStepSampled(): boolean;
  /** The same loops with `runImminent` and `runReceiver` timed, for the steps that are sampled. */
  timing(loops: KindLoops): KindLoops;
}
