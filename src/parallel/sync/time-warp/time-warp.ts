import type { Kernel } from '../../../core/kernel/kernel.js';
import type { InjectedInput } from '../../../core/kernel/routing/injected-inputs.js';
import type { VirtualTime } from '../../../core/kernel/virtual-time.js';
import { divertPrinting } from '../../../files/writing/printing.js';
import { moveTo, RankedFailure, type Segment, type StopReason } from '../../../simulation/partition/protocol.js';
import type { OptimisticWorker } from './worker.js';

/** The optimistic workers of one thread. Whoever drives them decides whose turn it is, and what to do while they wait. */
export class Team {
  readonly kernels: readonly Kernel[];
  private current: OptimisticWorker;

  constructor(readonly workers: readonly OptimisticWorker[]) {
    this.kernels = workers.map(({ kernel }) => kernel);
    this.current = workers[0];
  }

  /** The latest committed step. */
  position(): VirtualTime {
    const stamps = this.workers.map(({ undoLog }) => undoLog.lastCommitted);
    const { time, step } = stamps.reduce((latest, other) => (latest.isBefore(other) ? other : latest));
    return { time, step };
  }

  get committed(): number {
    let transitions = 0;
    for (const { undoLog } of this.workers) transitions += undoLog.committed;
    return transitions;
  }

  reroute(owners: Int32Array): void {
    for (const worker of this.workers) worker.reroute(owners);
  }

  turn(index: number): boolean {
    return (this.current = this.workers[index]).turn();
  }

  /** `drive` gives turns until all workers are done, or returns false. What it throws is no speculation. */
  advance(
    order: Segment,
    injected: readonly InjectedInput[],
    wantsPause: () => boolean,
    drive: () => boolean,
  ): boolean {
    const stopDiverting = divertPrinting((printed) => this.current.takePrinted(printed));
    try {
      for (const worker of this.workers) worker.begin(order, injected, wantsPause);
      return this.kernels[0].enter(drive);
    } catch (thrown) {
      throw new RankedFailure(this.current.kernel, thrown);
    } finally {
      stopDiverting();
    }
  }

  /** After all are done. Throws the first committed failure among these workers. */
  conclude(): StopReason {
    const [{ ending, gvt, kernel }] = this.workers;
    if (ending !== 'failure') return ending as StopReason;
    for (const each of this.kernels) moveTo(each, gvt.stamp);
    if (gvt.stamp.step > kernel.guard.limit) return 'loop';
    const failures = this.workers
      .filter(({ executor }) => executor.failure !== undefined && executor.next.equals(gvt.stamp))
      .map(({ kernel, executor }) => new RankedFailure(kernel, executor.failure));
    if (failures.length === 0) return 'broken';
    throw failures.reduce((first, other) => (other.rank < first.rank ? other : first));
  }
}
