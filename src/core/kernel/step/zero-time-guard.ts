// Detects zero-time loops, which make a model illegitimate. An instant fails at `limit` steps. By default a long instant
// also ends its segment now and then, so that `checks/instant-meter.ts` can measure its work and stop it sooner.
import { DEFERRED, type StepState } from '../state/step-state.js';
import { MutableVirtualTime, type VirtualTime } from '../virtual-time.js';

/** The error names the models that were due in up to this many steps before the limit. */
const WATCHED_STEPS = 64;
/** An instant of fewer steps is never measured. */
export const LEAST_PAUSE_STEP = 512;
/** The undo log stores the number of a step as a small integer. */
export const MOST_UNDOABLE_STEPS = 2 ** 30 - 2;

/** The guard throws this at the limit. It becomes the user's error once the suspects of all workers are gathered. */
export class ZeroTimeLoop extends Error {}

/** The guard throws this before a step begins, so that the run can pause and measure a long instant. */
export class LongInstant extends Error {}

/** Limits the steps of one instant. Near the limit it notes the due models, which are the suspects of a loop. */
export class ZeroTimeGuard {
  readonly limit: number;
  /** Up to this step, no suspects are noted. */
  readonly watchFrom: number;
  /** Up to this step, `watch` has nothing to do. */
  readonly lastUnwatchedStep: number;
  readonly suspects = new Set<number>();
  /** A run pauses after this step of an instant, after twice as many steps, and so on. */
  private firstPause = Infinity;
  /** The virtual time at which the run last resumed. It does not pause there again. */
  private readonly resumedAt = new MutableVirtualTime();

  constructor(limit: number, hasUndoLog: boolean) {
    this.limit = hasUndoLog ? Math.min(limit, MOST_UNDOABLE_STEPS) : limit;
    this.watchFrom = Math.max(Math.ceil(this.limit / 2), this.limit - WATCHED_STEPS);
    this.lastUnwatchedStep = Math.min(this.watchFrom, LEAST_PAUSE_STEP);
  }

  /** Call this when a run resumes after the step `from`. */
  resume(from: VirtualTime, firstPause = Infinity): void {
    this.resumedAt.set(from.time, from.step);
    this.firstPause = firstPause;
  }

  /** Continues from the guard of a kernel that is replaced in the middle of a segment. */
  takeOver(other: ZeroTimeGuard): void {
    this.resume(other.resumedAt, other.firstPause);
  }

  /** Whether the run must pause between this step and the next one at the same time. */
  pausesAfter(time: number, step: number): boolean {
    const { resumedAt } = this;
    return isPauseStep(step, this.firstPause) && (step !== resumedAt.step || time !== resumedAt.time);
  }

  /** The stepper calls this as a step begins, once the instant is beyond `lastUnwatchedStep`. */
  watch(state: StepState): void {
    if (this.pausesAfter(state.clock[0], state.step - 1)) {
      state.step--;
      throw new LongInstant();
    }
    if (state.step <= this.watchFrom) return;
    if (state.step === this.watchFrom + 1) this.suspects.clear();
    for (const model of dueModels(state)) this.suspects.add(model);
    if (state.step > this.limit) throw new ZeroTimeLoop();
  }
}

/**
 * A message may pass through every model in zero time without any loop, so the default grows with the number of models.
 * In Classic DEVS it grows faster, since each imminent model takes a step of its own.
 */
export function defaultStepLimit(modelCount: number, isClassic: boolean): number {
  return 100_000 + (isClassic ? 100 : 2) * modelCount;
}

export function isPauseStep(step: number, firstPause: number): boolean {
  return step >= firstPause && (step & (step - 1)) === 0;
}

/** The imminent models, including the deferred ones. It scans all models, so it is only for diagnosis. */
export function dueModels({ clock, timeNext }: StepState): number[] {
  const models: number[] = [];
  for (const time of [clock[0], DEFERRED]) {
    for (let model = timeNext.indexOf(time); model >= 0; model = timeNext.indexOf(time, model + 1)) models.push(model);
  }
  return models;
}
