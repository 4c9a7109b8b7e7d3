// Lockstep is the parallel abstract simulator of Parallel DEVS (Chow and Zeigler, 1994), with a barrier in place of the
// coordinator. In each step the threads meet twice: to agree on the earliest time, and when all output has been sent.
// Invariant: all workers run the same step, so nothing is ever undone. No thread waits for room in a ring buffer. What
// does not fit is kept for a further meeting, so full buffers cannot deadlock.
import { Barrier, breakBarrier } from '../../../../native-free/threads/barrier.js';
import type { DeferredImminents } from '../../../core/kernel/classic/deferred-imminents.js';
import { Kernel } from '../../../core/kernel/kernel.js';
import { deliverInjected, type InjectedInput } from '../../../core/kernel/routing/injected-inputs.js';
import { isTooManyMessages } from '../../../core/kernel/routing/message-limit.js';
import type { VirtualTime } from '../../../core/kernel/virtual-time.js';
import {
  beginSegment,
  clockOf,
  RankedFailure,
  stopReasonOf,
  type Segment,
  type StopReason,
} from '../../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../../report.js';
import {
  CLOCK,
  HAS_BACKLOG,
  LINE,
  MESSAGES,
  NEXT_TIME,
  TRANSITIONS,
  STOP_REQUEST,
  type SharedMemory,
} from '../../transport/shared-memory.js';
import { pauseTest } from '../pausing.js';
import { modelsOf, type ProtocolSetup, type StepTimer, type WorkerProtocol } from '../worker-protocol.js';
import { RingRoutes } from './ring-routes.js';

/** The loop returns after this many steps, so that V8 can swap in code that it has optimized meanwhile. */
const STEPS_PER_SLICE = 1 << 12;

// What a thread can ask of the others before the next step. The highest request counts.
const GO_ON = 0;
const PAUSE = 1;
const CONDITION = 2;

interface Worker {
  readonly kernel: Kernel;
  readonly routes: RingRoutes;
}

/** The workers of one partition, which advance step by step with all others. */
export class Lockstep implements WorkerProtocol {
  readonly kernels: readonly Kernel[];
  private readonly workers: readonly Worker[];
  /** The worker whose code is running. What is thrown comes from it. */
  private current: Worker;
  private readonly barrier: Barrier;
  private readonly statusLines: Float64Array;
  private readonly line: number;
  private stopRequest = GO_ON;
  private readonly memory: SharedMemory;
  private readonly timer: StepTimer | undefined;

  constructor({ network, owners, workers, options, platform }: ProtocolSetup) {
    const { memory, thread, timer } = platform.sharedMemory();
    this.memory = memory;
    this.timer = timer;
    this.workers = Array.from(workers, (worker) => {
      const routes = new RingRoutes(network, owners, worker, memory.rings, options[worker].formalism === 'classic');
      return { routes, kernel: new Kernel(network, modelsOf(owners, worker), options[worker], routes) };
    });
    this.kernels = this.workers.map(({ kernel }) => kernel);
    this.current = this.workers[0];
    this.barrier = new Barrier(memory.barrier, memory.statusLines.length / LINE);
    this.statusLines = memory.statusLines;
    this.line = thread * LINE;
  }

  latestStep(): VirtualTime {
    return clockOf(this.kernels[0]);
  }

  advance(segment: Segment, injected: readonly InjectedInput[]): StopReason {
    const wantsPause = this.timer?.beginSteps(segment) ?? pauseTest(this.kernels, this.memory.pause);
    for (const kernel of this.kernels) beginSegment(kernel, segment);
    this.stopRequest = GO_ON;
    try {
      return this.kernels[0].enter(() => {
        let stop: StopReason;
        do stop = this.runSteps(segment, injected, wantsPause);
        while (stop === 'stepped' && !segment.oneStep);
        return stop === 'stepped' && this.stopRequest === CONDITION ? 'condition' : stop;
      });
    } catch (thrown) {
      // All threads reach a zero-time limit in the same step, so none is left waiting at the barrier.
      const stop = stopReasonOf(thrown);
      if (stop !== undefined) return stop;
      breakBarrier(this.memory.barrier);
      throw new RankedFailure(this.current.kernel, thrown);
    }
  }

  reroute(owners: Int32Array): void {
    for (const { routes } of this.workers) routes.reroute(owners);
  }

  statistics(): WorkerStatistics[] {
    return this.workers.map(({ kernel: { state }, routes: { remoteMessages } }) => ({
      committed: state.workTotal,
      executed: state.workTotal,
      rollbacks: 0,
      memoHits: 0,
      remoteMessages,
      antiMessages: 0,
      gvtRounds: 0,
      peakHistoryBytes: 0,
    }));
  }

  private runSteps(segment: Segment, injected: readonly InjectedInput[], wantsPause: () => boolean): StopReason {
    const { statusLines } = this;
    const { until, isInjecting } = segment;
    const isClassic = this.kernels[0].deferred !== undefined;
    for (let steps = segment.oneStep ? 1 : STEPS_PER_SLICE; steps > 0; steps--) {
      this.announce(isInjecting ? until : Infinity);
      if (!this.synchronize()) return 'aborted';
      const earliest = this.findEarliest();
      const stopRequest = this.findStopRequest();
      if (stopRequest === CONDITION) return 'condition';
      if (statusLines[earliest] > until || statusLines[earliest] === Infinity) return 'end';
      if (stopRequest === PAUSE) return 'paused';
      if (!isClassic) this.emit(earliest);
      else if (!this.emitSelected(earliest, isInjecting)) return 'aborted';
      if (!this.exchange()) return 'aborted';
      if (this.isOverLimit()) return 'over message limit';
      this.stopRequest = this.transition(injected) ? CONDITION : wantsPause() ? PAUSE : GO_ON;
    }
    return 'stepped';
  }

  private turnTo(index: number): Worker {
    this.timer?.turnTo(index);
    return (this.current = this.workers[index]);
  }

  private synchronize(): boolean {
    this.timer?.synchronize();
    return this.barrier.wait();
  }

  private announce(latest: number): void {
    const { workers, statusLines, line } = this;
    let time = latest;
    for (let index = 0; index < workers.length; index++) {
      time = Math.min(time, this.turnTo(index).kernel.nextTime());
    }
    statusLines[line + NEXT_TIME] = time;
    statusLines[line + STOP_REQUEST] = this.stopRequest;
  }

  private findStopRequest(): number {
    const { statusLines } = this;
    let stopRequest = GO_ON;
    for (let at = STOP_REQUEST; at < statusLines.length; at += LINE) {
      if (statusLines[at] > stopRequest) stopRequest = statusLines[at];
    }
    return stopRequest;
  }

  /** Returns the index in `statusLines` of the earliest time that any thread has announced. */
  private findEarliest(): number {
    const { statusLines } = this;
    let earliest = NEXT_TIME;
    for (let at = LINE + NEXT_TIME; at < statusLines.length; at += LINE) {
      if (statusLines[at] < statusLines[earliest]) earliest = at;
    }
    return earliest;
  }

  private emit(earliest: number): void {
    const { workers, statusLines, line } = this;
    statusLines[line + MESSAGES] = 0;
    try {
      for (let index = 0; index < workers.length; index++) {
        const { kernel } = this.turnTo(index);
        const before = kernel.state.messageTotal;
        kernel.stepper.begin(statusLines, earliest);
        kernel.stepper.emit(kernel.takeDue());
        statusLines[line + MESSAGES] += kernel.state.messageTotal - before;
      }
    } catch (thrown) {
      // With the messages of other workers, an earlier model may have passed the limit. The controller finds which.
      if (!isTooManyMessages(thrown)) throw thrown;
      statusLines[line + MESSAGES] = Infinity;
    }
  }

  private isOverLimit(): boolean {
    const { statusLines } = this;
    let messages = 0;
    for (let at = MESSAGES; at < statusLines.length; at += LINE) messages += statusLines[at];
    return messages > this.kernels[0].state.messageLimit;
  }

  /** In Classic DEVS, the workers first tell each other their imminent models, and all select the same one. */
  private emitSelected(earliest: number, isInjecting: boolean): boolean {
    for (let index = 0; index < this.workers.length; index++) {
      const { kernel, routes } = this.turnTo(index);
      const deferred = kernel.deferred as DeferredImminents;
      kernel.stepper.begin(this.statusLines, earliest);
      deferred.defer(kernel.takeDue());
      routes.announce(isInjecting ? [] : deferred.candidates());
    }
    // Both exchanges use the same entries of `statusLines`, so the threads must meet between them.
    if (!this.exchange() || !this.synchronize()) return false;
    for (let index = 0; index < this.workers.length; index++) {
      const { kernel, routes } = this.turnTo(index);
      const deferred = kernel.deferred as DeferredImminents;
      kernel.stepper.emit(deferred.activate(deferred.winnerAmong(routes.readCandidates())));
    }
    return true;
  }

  /** Moves the messages through the ring buffers, in as many rounds as it takes. Returns false if a thread failed. */
  private exchange(): boolean {
    const { workers, statusLines } = this;
    // The rounds alternate between two entries, so that no thread overwrites one that another has yet to read.
    for (let entry = HAS_BACKLOG, backlog = 1; backlog > 0; entry = 2 * HAS_BACKLOG + 1 - entry) {
      backlog = 0;
      for (let index = 0; index < workers.length; index++) if (!this.turnTo(index).routes.flush()) backlog = 1;
      statusLines[this.line + entry] = backlog;
      if (!this.synchronize()) return false;
      for (let index = 0; index < workers.length; index++) this.turnTo(index).routes.poll();
      for (let at = entry; at < statusLines.length; at += LINE) if (statusLines[at] !== 0) backlog = 1;
    }
    return true;
  }

  /** Returns whether a stop condition is met. */
  private transition(injected: readonly InjectedInput[]): boolean {
    const { workers, statusLines, line } = this;
    let meetsCondition = false;
    for (let index = 0; index < workers.length; index++) {
      const { kernel, routes } = this.turnTo(index);
      routes.deliver(kernel);
      if (injected.length > 0) deliverInjected(kernel, injected);
      if (kernel.state.workCount > 0) statusLines[line + TRANSITIONS] += kernel.transition();
      if (kernel.recorder?.commit() === true) meetsCondition = true;
    }
    statusLines[line + CLOCK] = this.current.kernel.state.clock[0];
    return meetsCondition;
  }
}
