import type { Kernel } from '../../kernel/kernel.js';
import { divertPrinting } from '../printing.js';
import { RankedFailure, type Stop } from '../protocol.js';
import type { OptimisticWorker } from './worker.js';

/** The optimistic workers of one thread. Whoever drives them decides whose turn it is, and what to do while they wait. */
export class Team {
  readonly kernels: readonly Kernel[];
  private current: OptimisticWorker;

  constructor(readonly workers: readonly OptimisticWorker[]) {
    this.kernels = workers.map(({ kernel }) => kernel);
    this.current = workers[0];
  }

  /** The time of the last committed step. */
  get time(): number {
    let time = 0;
    for (const { journal } of this.workers) time = Math.max(time, journal.lastCommittedTime);
    return time;
  }

  get committed(): number {
    let transitions = 0;
    for (const { journal } of this.workers) transitions += journal.committed;
    return transitions;
  }

  turn(index: number): boolean {
    return (this.current = this.workers[index]).turn();
  }

  /** `drive` gives turns until all workers are done, or returns false. What it throws is no speculation. */
  advance(until: number, oneStep: boolean, drive: () => boolean): boolean {
    for (const worker of this.workers) worker.begin(until, oneStep);
    const stopDiverting = divertPrinting((printed) => this.current.takePrinted(printed));
    try {
      return this.kernels[0].occupy(drive);
    } catch (thrown) {
      throw new RankedFailure(this.current.kernel, thrown);
    } finally {
      stopDiverting();
    }
  }

  /** After all are done. Throws the first committed failure among these workers. */
  conclude(): Stop {
    const [{ ending, gvt, kernel }] = this.workers;
    if (ending !== 'failure') return ending as Stop;
    for (const { state } of this.kernels) state.clock[0] = gvt.stamp.time;
    if (gvt.stamp.step > kernel.guard.limit) return 'loop';
    const failures = this.workers
      .filter(({ executor }) => executor.failure !== undefined && executor.next.equals(gvt.stamp))
      .map(({ kernel, executor }) => new RankedFailure(kernel, executor.failure));
    if (failures.length === 0) return 'broken';
    throw failures.reduce((first, other) => (other.rank < first.rank ? other : first));
  }
}
