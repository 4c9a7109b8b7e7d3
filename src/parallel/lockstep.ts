import { Barrier, breakBarrier } from '../../native-free/barrier.js';
import { Kernel } from '../kernel/kernel.js';
import { ZeroTimeLoop } from '../kernel/zero-time-guard.js';
import type { Share } from './allocation.js';
import { Border } from './border.js';
import { RankedFailure, type Protocol, type Stop } from './protocol.js';
import type { WorkerStatistics } from './report.js';
import { CLOCK, HAS_BACKLOG, LINE, NEXT_TIME, TRANSITIONS, type SharedMemory } from './shared-memory.js';

/** Between slices V8 can swap in code that it has optimized, and they keep the step count a small integer. */
const STEPS_PER_SLICE = 1 << 12;

interface Worker {
  readonly kernel: Kernel;
  readonly border: Border;
}

/**
 * The workers of one thread, advancing step by step with all others. A step has two meetings: one to agree on its time,
 * and one when all output is in the rings. No thread ever waits for room in a ring, so full rings cannot deadlock.
 */
export class Lockstep implements Protocol {
  readonly kernels: readonly Kernel[];
  private readonly workers: readonly Worker[];
  /** The worker that is at work, for blame. */
  private current: Worker;
  private readonly barrier: Barrier;
  private readonly board: Float64Array;
  private readonly line: number;

  constructor(
    { network, thread, blocks, shares, optionsOf }: Share,
    private readonly memory: SharedMemory,
  ) {
    this.workers = Array.from(shares.membersOf(thread), (worker) => {
      const border = new Border(network, blocks, worker, memory.rings);
      return { border, kernel: new Kernel(network, blocks.membersOf(worker), optionsOf(worker), border) };
    });
    this.kernels = this.workers.map(({ kernel }) => kernel);
    this.current = this.workers[0];
    this.barrier = new Barrier(memory.barrier, memory.board.length / LINE);
    this.board = memory.board;
    this.line = thread * LINE;
  }

  advance(until: number, oneStep: boolean): Stop {
    try {
      return this.kernels[0].occupy(() => {
        let stop: Stop;
        do stop = this.runSteps(until, oneStep ? 1 : STEPS_PER_SLICE);
        while (stop === 'stepped' && !oneStep);
        return stop;
      });
    } catch (thrown) {
      // All threads meet the limit in the same step, and no barrier stands in their way.
      if (thrown instanceof ZeroTimeLoop) return 'loop';
      breakBarrier(this.memory.barrier);
      throw new RankedFailure(this.current.kernel, thrown);
    }
  }

  statistics(): WorkerStatistics[] {
    return this.workers.map(({ kernel: { state }, border: { remoteMessages } }) => ({
      ...{ committed: state.workTotal, executed: state.workTotal, rollbacks: 0, memoHits: 0 },
      ...{ remoteMessages, antiMessages: 0, gvtRounds: 0, peakHistoryBytes: 0 },
    }));
  }

  private runSteps(until: number, steps: number): Stop {
    for (let step = 0; step < steps; step++) {
      this.announce();
      if (!this.barrier.wait()) return 'broken';
      const earliest = this.findEarliest();
      if (this.board[earliest] > until || this.board[earliest] === Infinity) return 'end';
      this.emit(earliest);
      if (!this.exchange()) return 'broken';
      this.transition();
    }
    return 'stepped';
  }

  private announce(): void {
    const { workers, board, line } = this;
    let time = Infinity;
    for (let index = 0; index < workers.length; index++) {
      const { queue, state } = (this.current = workers[index]).kernel;
      const first = queue.peek();
      if (first >= 0 && state.timeNext[first] < time) time = state.timeNext[first];
    }
    board[line + NEXT_TIME] = time;
  }

  /** The place on the board of the earliest time. */
  private findEarliest(): number {
    const { board } = this;
    let earliest = NEXT_TIME;
    for (let at = LINE + NEXT_TIME; at < board.length; at += LINE) if (board[at] < board[earliest]) earliest = at;
    return earliest;
  }

  private emit(earliest: number): void {
    const { workers, board } = this;
    for (let index = 0; index < workers.length; index++) {
      const { queue, state, stepper } = (this.current = workers[index]).kernel;
      stepper.begin(board, earliest);
      const first = queue.peek();
      stepper.emit(first >= 0 && state.timeNext[first] === board[earliest] ? queue.take(state.work) : 0);
    }
  }

  /** Meets again for as long as any thread has mail that did not fit. */
  private exchange(): boolean {
    const { workers, board } = this;
    for (let entry = HAS_BACKLOG, backlog = 1; backlog > 0; entry = 2 * HAS_BACKLOG + 1 - entry) {
      backlog = 0;
      for (let index = 0; index < workers.length; index++) if (!workers[index].border.flush()) backlog = 1;
      board[this.line + entry] = backlog;
      if (!this.barrier.wait()) return false;
      for (let index = 0; index < workers.length; index++) workers[index].border.poll();
      for (let at = entry; at < board.length; at += LINE) if (board[at] !== 0) backlog = 1;
    }
    return true;
  }

  private transition(): void {
    const { workers, board, line } = this;
    for (let index = 0; index < workers.length; index++) {
      const { kernel, border } = (this.current = workers[index]);
      border.deliver(kernel);
      if (kernel.state.workCount > 0) board[line + TRANSITIONS] += kernel.stepper.transition();
    }
    board[line + CLOCK] = this.current.kernel.state.clock[0];
  }
}
