// Executes one step that may have messages from other workers, and may be late. In Jefferson's Time Warp, a straggler
// rolls back the whole worker. Here it rolls back only those models of its step that have already got as far, and what
// depends on them. Invariant: each model's steps stand in the undo log in order of virtual time.
import { IntList } from '../../../../native-free/columns.js';
import type { Kernel } from '../../../core/kernel/kernel.js';
import { isTooManyMessages } from '../../../core/kernel/routing/message-limit.js';
import { ZeroTimeLoop } from '../../../core/kernel/step/zero-time-guard.js';
import type { Rollback } from '../../../core/kernel/undo/rollback.js';
import { OUT_OF_ORDER, type UndoLog } from '../../../core/kernel/undo/undo-log.js';
import type { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import { decodeMessage, deliverMirror } from '../../transport/decode-message.js';
import type { DistributedSelect } from './distributed-select.js';
import { deliverBundle } from './messages/bundle.js';
import type { InputQueue } from './messages/inbox.js';
import { MessageStatus, type Message } from './messages/message.js';
import type { Outbox } from './messages/outbox.js';
import type { OutputBuffer } from './messages/output-buffer.js';
import type { UncommittedEvents } from './uncommitted-events.js';

/** The parts of one worker that its steps use. */
export interface WorkerParts {
  readonly kernel: Kernel;
  readonly undoLog: UndoLog;
  readonly rollback: Rollback;
  readonly inputQueue: InputQueue;
  readonly output: OutputBuffer;
  readonly outbox: Outbox;
  readonly events: UncommittedEvents;
  /** Only Classic DEVS has this. */
  readonly selection: DistributedSelect | undefined;
  readonly gvt: MutableVirtualTime;
}

export class GeneralStep {
  /** The models of this step that have already got to its time or beyond. */
  private readonly conflicts = new IntList();

  constructor(private readonly parts: WorkerParts) {}

  /** Returns the number of transitions, and at least 1; or 0 if it had to roll back, and must be tried again. */
  attempt(stamp: MutableVirtualTime, isLate: boolean): number {
    const { kernel, undoLog, output, selection } = this.parts;
    const { state, stepper, guard } = kernel;
    if (isLate && selection?.undoStep(stamp, this.parts.rollback) === true) {
      this.parts.rollback.reschedule();
      return 0;
    }
    let dueCount = this.takeDue(stamp);
    stepper.openWorkList(dueCount);
    if (isLate && this.hasConflicts(0, stamp)) return this.rollBackConflicts(stamp);
    if (stamp.step > guard.watchFrom) {
      output.addSideEffect(0, { suspects: [...state.work.subarray(0, dueCount)] });
      if (stamp.step > guard.limit) throw new ZeroTimeLoop();
    }
    if (isLate) undoLog.flag(OUT_OF_ORDER);
    if (selection !== undefined) stepper.openWorkList((dueCount = selection.select(stamp, dueCount)));
    this.emitAndDeliver(stamp, dueCount);
    if (isLate && this.hasConflicts(dueCount, stamp)) return this.rollBackConflicts(stamp);
    selection?.saveUnselected();
    const transitions = kernel.transition();
    selection?.conclude(stamp);
    this.parts.events.hold(stamp);
    this.parts.outbox.sendOutput(stamp);
    undoLog.close(transitions);
    return Math.max(1, transitions);
  }

  /**
   * For a worker that has to wait before the step at `stamp`: sends what the step has for other workers, and leaves the
   * step undone. Otherwise, workers that share their instants would each run every step twice, first without the
   * others' messages and then with them.
   */
  sendEarly(stamp: MutableVirtualTime): void {
    const { state, stepper, queue } = this.parts.kernel;
    const { work } = state;
    const dueCount = this.takeDue(stamp);
    if (dueCount > 0) queue.update(work, dueCount);
    let count = 0;
    for (let index = 0; index < dueCount; index++) {
      if (this.parts.output.hasRemoteReceivers[work[index]] !== 0) work[count++] = work[index];
    }
    if (count === 0) return;
    try {
      stepper.emit(count);
    } catch (thrown) {
      // The step itself will meet the same failure, if it is a real one.
      if (isTooManyMessages(thrown)) this.parts.output.discard();
    }
    for (let index = 0; index < count; index++) this.emptyBagsFedBy(work[index]);
    this.sendAndUndo(stamp);
  }

  /** The messages are only cancelled lazily, so their receivers keep them if the step sends them again. */
  sendAndUndo(stamp: MutableVirtualTime): void {
    this.parts.outbox.sendOutput(stamp);
    this.undoStep();
    this.parts.rollback.reschedule();
  }

  private undoStep(): void {
    this.parts.kernel.recorder?.takeStepEvents();
    this.parts.kernel.deferred?.releaseAll();
    this.parts.rollback.abortStep();
  }

  /** A receiver that is also due is not put on the work list, where `undoStep` would find it and empty its bags. */
  private emptyBagsFedBy(model: number): void {
    const { network, state, bags } = this.parts.kernel;
    const { firstRoute, receivers } = network.routes;
    const { firstOutput } = network.modelTable;
    for (let route = firstRoute[firstOutput[model]]; route < firstRoute[firstOutput[model + 1]]; route++) {
      bags.counts[this.parts.output.inputOf(route)] = 0;
      state.hasInput[receivers[route]] = 0;
    }
    for (const distance of this.parts.kernel.cellBlockOf(model)?.readersOf(network.modelTable.rowOf[model]) ?? []) {
      state.hasInput[model + distance] = 0;
    }
  }

  /** Sets the clock, and puts the due models on the work list. Returns their number. */
  private takeDue(stamp: MutableVirtualTime): number {
    const { state } = this.parts.kernel;
    state.clock[0] = stamp.time;
    state.step = stamp.step;
    return this.parts.kernel.takeDue();
  }

  /** Bags are in order of sender, so each message is delivered between the outputs of the models around its sender. */
  private emitAndDeliver(stamp: MutableVirtualTime, dueCount: number): void {
    const { inputQueue } = this.parts;
    const { state, stepper } = this.parts.kernel;
    let emitted = 0;
    for (let message = inputQueue.first(); message?.equals(stamp) === true; message = inputQueue.first()) {
      let before = emitted;
      while (before < dueCount && state.work[before] < message.sender) before++;
      if (before > emitted) stepper.emitRange(emitted, before);
      emitted = before;
      inputQueue.pop();
      this.deliver(message);
    }
    if (dueCount > emitted) stepper.emitRange(emitted, dueCount);
  }

  private deliver(message: Message): void {
    const { router, bags, network, state } = this.parts.kernel;
    const { input, bytes } = message;
    // Messages are counted by their senders, and an injected one has none.
    if (message.sender === network.modelCount) state.messageTotal++;
    message.status = MessageStatus.delivered;
    message.next = this.parts.undoLog.replaceLink(message.slot);
    if (network.isMirror(input)) return deliverMirror(this.parts.kernel, input, bytes ?? message.number);
    if (message.count > 1) return deliverBundle(this.parts.kernel, input, bytes as Uint8Array);
    const place = router.reserve(input, network.modelTable.modelOfInput[input]);
    if (bytes === undefined) bags.numbers[place] = message.number;
    else bags.values[place] = decodeMessage(bytes, input, network);
  }

  /** Looks at the work list from `first` on. A model that is due in a later step of this instant conflicts too. */
  private hasConflicts(first: number, stamp: MutableVirtualTime): boolean {
    const { work, workCount } = this.parts.kernel.state;
    for (let index = first; index < workCount; index++) {
      if (this.parts.rollback.hasReached(work[index], stamp)) this.conflicts.push(work[index]);
    }
    return this.conflicts.length > 0;
  }

  private rollBackConflicts(stamp: MutableVirtualTime): 0 {
    const { conflicts } = this;
    const { rollback } = this.parts;
    this.parts.output.discard();
    this.undoStep();
    while (conflicts.length > 0) rollback.rewind(conflicts.items[--conflicts.length], stamp);
    rollback.reschedule();
    return 0;
  }
}
