import { encodeValue } from '../../../core/copying/msgpack.js';
import { Kernel, type KernelOptions } from '../../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../../core/kernel/layout/flat-network.js';
import type { InjectedInput } from '../../../core/kernel/routing/injected-inputs.js';
import { isTooManyMessages, messageLimitOf } from '../../../core/kernel/routing/message-limit.js';
import { Rollback } from '../../../core/kernel/undo/rollback.js';
import { NO_LINK, UNREPEATABLE, type UndoLog } from '../../../core/kernel/undo/undo-log.js';
import { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import type { Printed } from '../../../files/writing/printing.js';
import type { Segment } from '../../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../../report.js';
import type { RecordReader, Transport } from '../../transport/transport.js';
import { modelsOf } from '../worker-protocol.js';
import { DistributedSelect } from './distributed-select.js';
import { EVERY_STEP, Executor } from './executor.js';
import { GvtRounds, StepStatus } from './gvt.js';
import { Inbox } from './messages/inbox.js';
import { MessagePool, MessageStatus } from './messages/message.js';
import { Outbox } from './messages/outbox.js';
import { OutputBuffer } from './messages/output-buffer.js';
import { BUNDLE, BURST_END, BURST_START, EVEN_REPORT, ODD_REPORT, readAntiMessages } from './messages/wire.js';
import { OptimismWindow } from './optimism-window.js';
import { SideEffectPublisher } from './side-effects.js';
import { UncommittedEvents } from './uncommitted-events.js';

/** Why a worker has stopped. It is the same for all workers, and they find it in the same round of GVT. */
export type Ending = 'end' | 'stepped' | 'paused' | 'condition' | 'near message limit' | 'failure';

/** Memoized transitions that GVT has passed are dropped once in this many rounds. */
const ROUNDS_PER_MEMO_CLEANUP = 16;
/** The time limit of a segment with only one step, until the first round of GVT has found that step. */
const STEP_NOT_FOUND = -1;

/**
 * One worker of Time Warp, or logical process. It never blocks. In each short turn it reads what has arrived, commits
 * what GVT has passed, executes a few steps, reports for the next round of GVT, and sends. Invariant: each report
 * is no later than any step that the worker may still execute, or any message that it has sent since the last one.
 */
export class OptimisticWorker {
  readonly kernel: Kernel;
  readonly undoLog: UndoLog;
  readonly gvt: MutableVirtualTime;
  readonly executor: Executor;
  /** It is set once the worker has stopped. The worker is done when it has also sent all that it has written. */
  ending: Ending | undefined = 'end';
  isDone = true;
  private readonly gvtRounds: GvtRounds;
  private readonly pool = new MessagePool();
  private readonly window: OptimismWindow;
  private readonly output: OutputBuffer;
  private readonly inbox: Inbox;
  private readonly outbox: Outbox;
  private readonly rollback: Rollback;
  private readonly publisher: SideEffectPublisher;
  private readonly events: UncommittedEvents;
  private readonly selection: DistributedSelect | undefined;
  private segment!: Segment;
  private wantsPause!: () => boolean;
  /** What `ending` will be when GVT passes the executor's limit. */
  private endingAtLimit: Ending = 'end';
  private isWaiting = false;
  /** Whether it has written more than the transport could take. It does not speculate then, or that would pile up. */
  private hasBacklog = false;
  private isDraining = false;
  /** The bursts of messages that have begun to arrive. A step that ran now would be repeated for every piece. */
  private openBursts = 0;
  private hasShareOfMessages = false;
  private reportDueMs = -Infinity;
  private peakHistoryBytes = 0;

  /** `owners` gives each model's worker, and this one is number `self`. The options must ask for an undo log. */
  constructor(
    network: FlatNetwork,
    self: number,
    owners: Int32Array,
    options: KernelOptions,
    private readonly transport: Transport,
  ) {
    const { pool } = this;
    const output = (this.output = new OutputBuffer(network, self, owners, pool));
    const kernel = (this.kernel = new Kernel(network, modelsOf(owners, self), options, output));
    const undoLog = (this.undoLog = kernel.undoLog as UndoLog);
    this.window = new OptimismWindow(undoLog);
    if (kernel.memoizer !== undefined) kernel.memoizer.throttle.nowMs = () => transport.nowMs();
    this.gvtRounds = new GvtRounds(transport);
    const gvt = (this.gvt = this.gvtRounds.gvt);
    const outbox = (this.outbox = new Outbox(transport, output, pool, undoLog, gvt));
    const rollback = (this.rollback = new Rollback(kernel, undoLog, (link) => this.releaseMessages(link, false)));
    const { inputQueue, sideEffects } = (this.inbox = new Inbox(transport.readers.length, pool));
    const events = (this.events = new UncommittedEvents(kernel, undoLog, pool));
    const peers = [...transport.writers.keys()].filter((worker) => worker !== self);
    const selection = (this.selection =
      kernel.deferred && new DistributedSelect(kernel, kernel.deferred, undoLog, output, inputQueue, peers, gvt));
    const parts = { kernel, undoLog, rollback, inputQueue, output, outbox, events, selection, gvt };
    this.executor = new Executor(parts, () => this.commit());
    this.publisher = new SideEffectPublisher(sideEffects, pool, kernel.guard);
  }

  get hasStopped(): boolean {
    return this.ending !== undefined;
  }

  get executed(): number {
    return this.kernel.state.workTotal + this.rollback.undone;
  }

  begin(segment: Segment, injected: readonly InjectedInput[], wantsPause: () => boolean): void {
    const { from, until, lastStep = EVERY_STEP, oneStep, isInjecting } = (this.segment = segment);
    this.executor.restartFrom(from);
    this.executor.limit.set(oneStep ? STEP_NOT_FOUND : until, lastStep);
    const { guard, state, network } = this.kernel;
    guard.resume(from, segment.firstPause);
    // In Classic DEVS, one model sends all the messages of a step.
    this.hasShareOfMessages = segment.sharesMessageLimit === true && this.selection === undefined;
    const shares = this.hasShareOfMessages ? this.transport.writers.length : 1;
    state.messageLimit = Math.floor(messageLimitOf(network) / shares);
    this.wantsPause = wantsPause;
    this.ending = undefined;
    this.endingAtLimit = 'end';
    this.isDone = this.isWaiting = false;
    if (this.selection !== undefined) this.selection.isSuspended = isInjecting;
    const stamp = new MutableVirtualTime().set(until, from.time === until ? from.step + 1 : 1);
    injected.forEach((each, index) => this.kernel.owns(each.model) && this.inject(each, stamp, index));
  }

  /** Returns false if there is nothing to do until a record arrives, or until there is room to send. */
  turn(): boolean {
    if (this.isDone) return false;
    const isActive = this.ending === undefined && (this.transport.poll() || !this.isWaiting);
    if (isActive) this.work();
    const hadBacklog = this.hasBacklog;
    this.hasBacklog = !this.transport.flush();
    if (hadBacklog && !this.hasBacklog) this.isWaiting = false;
    this.isDone = !this.hasBacklog && this.ending !== undefined;
    return isActive || !this.isWaiting || this.isDone;
  }

  /** Holds back what a model prints until its step is committed. Returns false for what is printed between steps. */
  takePrinted([stream, text]: Printed): boolean {
    if (!this.executor.isInAStep) return false;
    // On one core, all that the outputs of a step print comes before what its transitions print.
    const { running } = this.undoLog;
    const rank = running >= 0 ? running : this.kernel.network.modelCount + ~running;
    this.output.addSideEffect(rank, { printed: [stream, typeof text === 'string' ? text : new Uint8Array(text)] });
    if (running < 0) this.undoLog.flag(UNREPEATABLE);
    return true;
  }

  reroute(owners: Int32Array): void {
    this.output.reroute(owners);
    this.window.reset();
  }

  statistics(): WorkerStatistics {
    return {
      committed: this.undoLog.committed,
      executed: this.executed,
      rollbacks: this.executor.rollbacks,
      memoHits: this.kernel.memoizer?.hits ?? 0,
      remoteMessages: this.outbox.committedMessages,
      antiMessages: this.outbox.antiMessages,
      gvtRounds: this.gvtRounds.rounds,
      peakHistoryBytes: this.peakHistoryBytes,
    };
  }

  private work(): void {
    const { transport, executor, outbox, window, gvtRounds, undoLog } = this;
    const startedMs = transport.nowMs();
    for (let worker = 0; worker < transport.readers.length; worker++) this.receive(worker, transport.readers[worker]);
    if (gvtRounds.tryAdvance()) this.handleGvt();
    this.isWaiting = true;
    if (this.ending !== undefined || this.isDraining || this.openBursts > 0) return;
    const { executed } = this;
    this.isWaiting = !executor.execute(window.transitionsPerTurn, this.hasBacklog ? 0 : window.size);
    if (undoLog.bytes > this.peakHistoryBytes) this.peakHistoryBytes = undoLog.bytes;
    outbox.writeCancellations();
    if (!gvtRounds.hasReported && (this.isWaiting || gvtRounds.isUnderWay || startedMs >= this.reportDueMs)) {
      this.report(startedMs);
    }
    if (this.isWaiting) return;
    const { memoizer } = this.kernel;
    const endedMs = transport.nowMs();
    const wasted = this.rollback.undone - (memoizer?.hits ?? 0);
    window.noteTurn(startedMs, endedMs, this.executed - executed, wasted, executor.isThrottled);
    memoizer?.throttle.note(this.executed - executed, endedMs - startedMs, memoizer.hits);
  }

  private receive(worker: number, reader: RecordReader): void {
    const { inbox, executor } = this;
    for (let offset = reader.next(); offset >= 0; offset = reader.next()) {
      const kind = reader.ints[offset];
      if (kind <= BUNDLE) executor.noteArrival(inbox.receive(worker, reader, offset));
      else if (kind === EVEN_REPORT || kind === ODD_REPORT) this.gvtRounds.receive(reader, offset);
      else if (kind === BURST_START) this.openBursts++;
      else if (kind === BURST_END) this.openBursts--;
      else executor.cancel(Array.from(readAntiMessages(reader, offset), (slot) => inbox.find(worker, slot)));
    }
  }

  private report(nowMs: number): void {
    const { gvtRounds, executor, outbox } = this;
    this.reportDueMs = nowMs + this.transport.roundMs;
    const stop = this.events.firstStop();
    const isNearLimit = this.hasShareOfMessages && isTooManyMessages(executor.failure);
    const status = isNearLimit ? StepStatus.nearLimit : StepStatus.failed;
    gvtRounds.consider(executor.next, executor.failure === undefined ? StepStatus.open : status);
    gvtRounds.consider(outbox.earliestSent, StepStatus.open);
    if (stop !== undefined) gvtRounds.consider(stop, StepStatus.stops);
    outbox.earliestSent.set(Infinity, 0);
    gvtRounds.report(this.wantsPause());
  }

  /**
   * All workers see the same GVT and status, so all take the same branch. A segment ends in two stages: `endAfter`
   * lowers the limit, and a later round finds that GVT has passed it.
   */
  private handleGvt(): void {
    const { gvt, status, wantsPause, rounds } = this.gvtRounds;
    const { limit } = this.executor;
    const hasFailed = status === StepStatus.failed;
    this.commit();
    if (rounds % ROUNDS_PER_MEMO_CLEANUP === 0) this.kernel.memoizer?.forgetBefore(gvt);
    // What the failing step printed may well explain the failure.
    this.publisher.publishBefore(hasFailed ? new MutableVirtualTime().set(gvt.time, gvt.step + 1) : gvt);
    if (hasFailed) {
      this.drainAfterFailure();
    } else if (status === StepStatus.nearLimit) {
      this.endAfter(gvt.step - 1, 'near message limit');
    } else if (status === StepStatus.stops) {
      this.events.forgetStops();
      this.endAfter(gvt.step, 'condition');
    } else if (limit.time === STEP_NOT_FOUND && gvt.time <= this.segment.until && gvt.time < Infinity) {
      this.endAfter(gvt.step, 'stepped');
    } else if (gvt.time === Infinity || limit.isBefore(gvt)) {
      this.ending = this.endingAtLimit;
    } else if (this.kernel.guard.pausesAfter(gvt.time, gvt.step - 1)) {
      this.endAfter(gvt.step - 1, 'paused');
    } else if (wantsPause && this.endingAtLimit === 'end') {
      this.endAfter(gvt.step, 'paused');
    }
  }

  /**
   * Ends the segment after that step of GVT's instant. The anti-messages for all that is beyond it go ahead of the next
   * report, so they have arrived before any worker stops.
   */
  private endAfter(step: number, ending: Ending): void {
    this.endingAtLimit = ending;
    const { undone } = this.rollback;
    this.executor.lowerLimit(step);
    this.window.ignoreUndone(this.rollback.undone - undone);
  }

  /** After a failure, speculative messages may still be under way. One more round of GVT, with no work, drains them. */
  private drainAfterFailure(): void {
    if (this.isDraining) return void (this.ending = 'failure');
    this.isDraining = true;
    // A late step that can be committed may stand behind speculative ones in the undo log.
    this.rollback.rewindAll(this.gvt);
    this.commit();
    this.gvtRounds.consider(this.gvt, StepStatus.failed);
    this.gvtRounds.report(false);
  }

  /** An injected message is queued like one from another worker, with a sender that comes after all models. */
  private inject({ input, value }: InjectedInput, stamp: MutableVirtualTime, order: number): void {
    const { network } = this.kernel;
    const message = Object.assign(this.pool.take().copyFrom(stamp), { sender: network.modelCount, order, input });
    if (network.isNumeric(input)) message.number = value as number;
    else message.bytes = encodeValue(value);
    this.inbox.inputQueue.add(message);
  }

  /** Fossil collection: frees all that belongs to the steps before GVT. */
  private commit(): void {
    this.undoLog.commit(this.gvt, this.releaseCommitted);
  }

  private readonly releaseCommitted = (link: number): void => this.releaseMessages(link, true);

  /** Frees the messages of a committed step. Those of an undone step are cancelled lazily, or queued again. */
  private releaseMessages(link: number, isCommitted: boolean): void {
    for (let slot = link; slot !== NO_LINK;) {
      const message = this.pool.slots[slot];
      slot = message.next;
      if (message.status === MessageStatus.events) this.events.release(message, isCommitted);
      else if (message.status === MessageStatus.sent && isCommitted) this.outbox.commit(message);
      else if (message.status === MessageStatus.sent) this.outbox.cancelLazily(message);
      else if (isCommitted) this.pool.release(message);
      else this.inbox.inputQueue.add(message);
    }
  }
}
