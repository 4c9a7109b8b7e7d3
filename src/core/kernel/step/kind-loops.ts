import type { StepState } from '../state/step-state.js';

/** Works through `work[from..to)` for as long as it finds its own kind there, and returns where it stopped. */
type Loop = (caller: StepState, from: number, to: number) => number;

export interface KindLoops {
  readonly initialize: Loop;
  readonly emit: Loop;
  readonly transition: Loop;
  /**
   * For a model that is due alone, without the cost of a loop: its output and, unless that reaches several models, its
   * internal transition. Returns whether it made the transition.
   */
  readonly act: (caller: StepState, model: number) => boolean;
  /** The external transition of one model. Returns whether its schedule may have changed. */
  readonly react: (caller: StepState, model: number) => boolean;
}
