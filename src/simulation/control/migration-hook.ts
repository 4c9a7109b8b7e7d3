import type { Task } from './task.js';

/** Does something whose failure leaves the run unfit to go on. */
export type Vital = (action: () => unknown) => Task<void>;

/** Moves models between workers, in the pauses of a run. */
export interface MigrationHook {
  /** The next time at which it wants the run to stand, and the wall-clock time until it next wants a pause. */
  readonly nextTime: number;
  readonly dueInMs: number;
  /** After each leg. All events up to `doneUntil` have been run. */
  act(now: number, doneUntil: number, vital: Vital): Task<void>;
  /** For a run that starts again. */
  reset(): void;
}
