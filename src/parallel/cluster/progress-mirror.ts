import { CLOCK, LINE, TRANSITIONS, type SharedMemory } from '../transport/shared-memory.js';
import { Blocks } from '../workers/blocks.js';
import type { Allotment } from './allotment.js';

type Boards = Pick<SharedMemory, 'board' | 'clocks'>;

/** Puts what the machines post of their progress where the submitter would find it for threads of its own. */
export class ProgressMirror {
  private readonly transitions: Float64Array;
  private readonly threadOf: Int32Array;

  constructor(
    private readonly allotment: Allotment,
    workers: number,
  ) {
    this.transitions = new Float64Array(allotment.machineOfThread.length);
    this.threadOf = new Blocks(workers, allotment.machineOfThread.length).owners();
  }

  /** All threads share the first line of the board. */
  copy(machine: number, from: Boards, to: Boards, earlierTransitions: number): void {
    const { machineOfThread } = this.allotment;
    this.threadOf.forEach((thread, worker) => {
      if (machineOfThread[thread] !== machine) return;
      to.clocks.set(from.clocks.subarray(LINE * worker, LINE * (worker + 1)), LINE * worker);
      to.board[CLOCK] = Math.max(to.board[CLOCK], from.board[LINE * thread + CLOCK]);
      this.transitions[thread] = from.board[LINE * thread + TRANSITIONS];
    });
    to.board[TRANSITIONS] = this.transitions.reduce((sum, count) => sum + count, earlierTransitions);
  }
}
