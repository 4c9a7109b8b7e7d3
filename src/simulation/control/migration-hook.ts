import type { Task } from './task.js';

/** Runs a task whose failure leaves the run unfit to go on. */
export type Fatal = (task: Task<unknown>) => Task<unknown>;

/** Lets an engine with workers relocate models, which is also called migration, between two segments. */
export interface MigrationHook {
  /** The next simulated time at which a segment must end. */
  readonly nextTime: number;
  /** The wall-clock time after which a segment should end. */
  readonly dueInMs: number;
  /** Follows each segment. `doneUntil` is its end time if it has run all events up to that, and otherwise -1. */
  afterSegment(now: number, doneUntil: number, fatal: Fatal): Task<void>;
  /** For a run that starts again from time 0. */
  reset(): void;
}
