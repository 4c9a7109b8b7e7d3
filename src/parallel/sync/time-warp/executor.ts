// The scheduling rule of a Time Warp worker: always execute the earliest step that is left, as far as the optimism
// window, the memory and the end of the segment allow. A step is late if it is at or before the local virtual time, as
// after a straggler or a rollback. A late step, or one with messages from other workers, goes through `GeneralStep`,
// and all others take the fast path. Invariant: the step at GVT is never held back, so the run always makes progress.
import { doubleRegister } from '../../../../native-free/columns.js';
import { ModelFault } from '../../../core/kernel/faults.js';
import { isTooManyMessages } from '../../../core/kernel/routing/message-limit.js';
import { MOST_UNDOABLE_STEPS, ZeroTimeLoop } from '../../../core/kernel/step/zero-time-guard.js';
import { END_OF_TIME, MutableVirtualTime, type VirtualTime } from '../../../core/kernel/virtual-time.js';
import { wrongAnswer } from '../../../core/schedulers/sorting.js';
import { createFastPath, type FastPath } from './fast-path.js';
import { GeneralStep, type WorkerParts } from './general-step.js';
import { SIDE_EFFECT, MessageStatus, type Message } from './messages/message.js';

/** A step number that is beyond every step of an instant. */
export const EVERY_STEP = MOST_UNDOABLE_STEPS + 1;
/** Late steps hold up GVT, so they may exceed the window: by its own size, and by this many transitions more. */
const SPARE_FOR_LATE_STEPS = 1024;

export class Executor {
  /** The last virtual time that may be executed in this segment. */
  readonly limit = new MutableVirtualTime();
  /** The earliest step that is left, as of the last call of `execute`. */
  readonly next = new MutableVirtualTime();
  /** What the step at `next` threw. It is withdrawn if a message comes for that step or for an earlier one. */
  failure: ModelFault | ZeroTimeLoop | undefined = undefined;
  /** Whether `execute` stopped because the window or the memory was used up. */
  isThrottled = false;
  isInAStep = false;
  rollbacks = 0;
  /** The local virtual time: no step that has been executed, and not undone, is later than this. */
  private readonly localTime = new MutableVirtualTime().set(0, 0);
  /** Whether the latest step was at `localTime`. Then all models that are due at its time are in the next step. */
  private isAtLocalTime = true;
  private readonly sentEarly = new MutableVirtualTime();
  private readonly fastPathEnd = doubleRegister();
  private readonly generalStep: GeneralStep;
  private readonly fastPath: FastPath;

  /** `commit` commits what is before GVT. */
  constructor(
    private readonly parts: WorkerParts,
    private readonly commit: () => void,
  ) {
    const { kernel, undoLog, output, outbox } = parts;
    this.generalStep = new GeneralStep(parts);
    this.fastPath = createFastPath(kernel, undoLog, output, outbox);
  }

  /** Starts a segment. Nothing is speculative, and the given step is the latest of all workers. */
  restartFrom({ time, step }: VirtualTime): void {
    this.parts.gvt.set(time, step + 1);
    this.localTime.set(time, step);
    this.isAtLocalTime = true;
    this.sentEarly.set(Infinity, 0);
  }

  /** Lowers the limit to `lastStep` at the time of GVT, and rolls back all that was done beyond it. */
  lowerLimit(lastStep: number): void {
    const { rollback, outbox, gvt } = this.parts;
    this.limit.set(gvt.time, lastStep);
    rollback.rewindAll(new MutableVirtualTime().set(gvt.time, lastStep + 1));
    rollback.reschedule();
    this.findLocalTime();
    outbox.cancelBefore(END_OF_TIME);
    this.failure = undefined;
  }

  /** Executes about `budget` transitions, and returns whether it did any. A `window` of 0 allows only GVT's step. */
  execute(budget: number, window: number): boolean {
    const { next, limit } = this;
    let left = budget;
    this.isThrottled = false;
    while (this.failure === undefined) {
      this.findNext();
      this.parts.outbox.cancelBefore(next);
      if (next.time === Infinity || limit.isBefore(next) || this.parts.events.firstStop()?.isBefore(next) === true) {
        break;
      }
      if (this.parts.kernel.guard.pausesAfter(next.time, next.step - 1)) break;
      this.isThrottled = !this.mayExecute(window);
      if (this.isThrottled) this.sendEarly();
      if (this.isThrottled || left <= 0) break;
      left = this.proceed(left, window);
    }
    return left < budget;
  }

  /** Is told of each message and anti-message as it arrives, since that may mend the step that has failed. */
  noteArrival(message: Message): void {
    if (this.failure === undefined || message.input === SIDE_EFFECT) return;
    if (!this.next.isBefore(message)) this.failure = undefined;
  }

  /** Annihilates the messages for which anti-messages have come. One that was delivered rolls its receiver back. */
  cancel(messages: readonly Message[]): void {
    const { rollback, kernel, selection } = this.parts;
    let hasUndone = false;
    for (const message of messages) {
      if (message.status === MessageStatus.delivered) {
        if (selection !== undefined) selection.undoStep(message, rollback);
        else rollback.rewind(kernel.network.receiverOf(message.input), message);
        hasUndone = true;
      }
      message.status = MessageStatus.cancelled;
      this.noteArrival(message);
    }
    if (!hasUndone) return;
    rollback.reschedule();
    this.noteRollback();
  }

  private findNext(): void {
    const { next, localTime } = this;
    const { kernel, inputQueue, gvt } = this.parts;
    const first = kernel.queue.peek();
    const message = inputQueue.first();
    next.time = first < 0 ? Infinity : kernel.state.timeNext[first];
    next.step = 1;
    if (message !== undefined && message.time < next.time) {
      next.copyFrom(message);
    } else if (first >= 0) {
      if (next.time === localTime.time && this.isAtLocalTime) next.step = localTime.step + 1;
      else if (next.time <= localTime.time && this.stepOf(first) > 1) next.step = this.leastStep();
      if (message !== undefined) next.lowerTo(message);
      if (next.isBefore(gvt)) throw wrongAnswer(`peek() gave model ${first} only when its time had passed`);
    }
  }

  /** The step in which a model is due. A model whose last step is committed is due no later than the step after. */
  private stepOf(model: number): number {
    const { kernel, undoLog, gvt } = this.parts;
    const time = kernel.state.timeNext[model];
    const record = undoLog.latest[model];
    if (record < undoLog.head) return time === gvt.time ? gvt.step : 1;
    return time === undoLog.timeOf(record) ? undoLog.stepOf(record) + 1 : 1;
  }

  /** The scheduler knows only times, and after a rollback the models due at one time may be in different steps. */
  private leastStep(): number {
    const { queue, state } = this.parts.kernel;
    const count = queue.take(state.work);
    queue.update(state.work, count);
    let least = EVERY_STEP;
    for (let index = 0; index < count; index++) least = Math.min(least, this.stepOf(state.work[index]));
    return least;
  }

  private isLate(): boolean {
    return !this.localTime.isBefore(this.next);
  }

  private mayExecute(window: number): boolean {
    const { undoLog, gvt } = this.parts;
    if (undoLog.isFull()) undoLog.dropCommittedIfWorthwhile();
    if (gvt.isBefore(this.next)) {
      const room = window > 0 && this.isLate() ? 2 * window + SPARE_FOR_LATE_STEPS : window;
      return undoLog.pending < room && !undoLog.isFull();
    }
    // All workers wait for the step at GVT, so a full undo log must give up its speculative steps to make room.
    if (undoLog.isFull()) this.rollBackToGvt();
    return true;
  }

  private rollBackToGvt(): void {
    const { kernel, undoLog, rollback, gvt } = this.parts;
    const { undone } = rollback;
    rollback.rewindAll(gvt);
    rollback.reschedule();
    if (rollback.undone > undone) this.noteRollback();
    kernel.memoizer?.forgetBefore(END_OF_TIME);
    this.commit();
    undoLog.dropCommitted();
  }

  /** See `GeneralStep.sendEarly`. It is done once for a step, and only for a plain one that has room in the log. */
  private sendEarly(): void {
    const { next } = this;
    const { kernel, undoLog } = this.parts;
    if (this.sentEarly.equals(next) || this.isLate() || next.step > kernel.guard.watchFrom || undoLog.isFull()) return;
    if (kernel.deferred !== undefined) return;
    this.sentEarly.copyFrom(next);
    this.isInAStep = true;
    this.generalStep.sendEarly(next);
    this.isInAStep = false;
  }

  /** Executes the next step, or many on the fast path. Returns what is left of the budget, which is always less. */
  private proceed(budget: number, window: number): number {
    const { kernel, undoLog } = this.parts;
    const isLate = this.isLate();
    this.isInAStep = true;
    try {
      const room = window - undoLog.pending;
      const done = isLate || room <= 0 ? 0 : this.tryFastPath(room < budget ? room : budget);
      return budget - (done > 0 ? done : this.runGeneralStep(isLate));
    } catch (thrown) {
      if (!(thrown instanceof ModelFault || thrown instanceof ZeroTimeLoop)) throw thrown;
      this.failure = thrown;
      this.next.set(kernel.state.clock[0], kernel.state.step);
      if (this.localTime.isBefore(this.next)) this.localTime.copyFrom(this.next);
      this.isAtLocalTime = false;
      if (isTooManyMessages(thrown)) this.parts.output.discard();
      this.generalStep.sendAndUndo(this.next);
      return 0;
    } finally {
      this.isInAStep = false;
    }
  }

  /** Returns the number of transitions, which is 0 if the next step needs the general way. */
  private tryFastPath(budget: number): number {
    const { localTime, limit, fastPathEnd } = this;
    const { kernel, inputQueue, outbox } = this.parts;
    if (kernel.recorder !== undefined || kernel.deferred !== undefined) return 0;
    const { state } = kernel;
    const message = inputQueue.first();
    const lazilyCancelled = outbox.lazilyCancelled.first();
    fastPathEnd[0] = limit.time;
    if (message !== undefined && message.time < fastPathEnd[0]) fastPathEnd[0] = message.time;
    if (lazilyCancelled !== undefined && lazilyCancelled.time < fastPathEnd[0]) fastPathEnd[0] = lazilyCancelled.time;
    if (this.next.time >= fastPathEnd[0]) return 0;
    // After a rollback, the models that are due at the local time may be in different steps.
    if (!this.isAtLocalTime && this.next.time === localTime.time) return 0;
    state.clock[0] = localTime.time;
    state.step = localTime.step;
    const done = budget - this.fastPath(fastPathEnd, budget);
    if (done === 0) return 0;
    localTime.time = state.clock[0];
    localTime.step = state.step;
    this.isAtLocalTime = true;
    return done;
  }

  private runGeneralStep(isLate: boolean): number {
    const done = this.generalStep.attempt(this.next, isLate);
    if (done === 0) {
      this.noteRollback();
      return 1;
    }
    if (!isLate) this.localTime.copyFrom(this.next);
    this.isAtLocalTime = !isLate;
    return done;
  }

  private noteRollback(): void {
    this.rollbacks++;
    this.findLocalTime();
  }

  private findLocalTime(): void {
    const { undoLog, gvt } = this.parts;
    this.isAtLocalTime = false;
    undoLog.raiseToLatest(this.localTime.set(gvt.time, gvt.step - 1));
  }
}
