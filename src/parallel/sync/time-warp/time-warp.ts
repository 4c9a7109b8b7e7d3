// Time Warp (Jefferson, "Virtual Time", 1985). Each worker runs its steps without waiting for the others. A message
// that arrives late, a straggler, rolls back the steps that depend on its receiver, and anti-messages take back what
// those had sent. Invariant: no step before global virtual time (GVT) is ever undone, and nothing reaches the user,
// be it an event, a printed line or an error, until GVT has passed its step.
//
// There is no separate output queue or list of processed messages. Each executed step is a record in the undo log
// (`core/kernel/undo`), and the messages that it sent and received hang from that record in a linked list. Committing
// the record frees them. Undoing it queues the received ones again, and cancels the sent ones.
//
// `worker.ts` is the loop of one worker, `executor.ts` chooses its next step, and `gvt.ts` finds GVT. `messages/` sends,
// receives and cancels messages. `WorkerParts` in `general-step.ts` lists what a worker consists of.
import type { Kernel } from '../../../core/kernel/kernel.js';
import type { InjectedInput } from '../../../core/kernel/routing/injected-inputs.js';
import type { VirtualTime } from '../../../core/kernel/virtual-time.js';
import { divertPrinting } from '../../../files/writing/printing.js';
import { RankedFailure, setClock, type Segment, type StopReason } from '../../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../../report.js';
import type { Driver, ProtocolSetup, WorkerGroup, WorkerProtocol } from '../worker-protocol.js';
import { OptimisticWorker } from './worker.js';

/** The optimistic workers of one partition. */
export class TimeWarp implements WorkerProtocol, WorkerGroup {
  readonly workers: readonly OptimisticWorker[];
  readonly kernels: readonly Kernel[];
  private readonly driver: Driver;
  /** The worker whose turn it is. What is printed or thrown comes from it. */
  private current: OptimisticWorker;

  constructor({ network, owners, workers, options, platform }: ProtocolSetup) {
    this.driver = platform.createDriver();
    this.workers = this.driver.transports.map(
      (transport, index) => new OptimisticWorker(network, workers[index], owners, options[workers[index]], transport),
    );
    this.kernels = this.workers.map(({ kernel }) => kernel);
    this.current = this.workers[0];
  }

  advance(segment: Segment, injected: readonly InjectedInput[]): StopReason {
    const { driver } = this;
    const wantsPause = driver.beginSegment(segment, this.kernels);
    const stopDiverting = divertPrinting((printed) => this.current.takePrinted(printed));
    try {
      for (const worker of this.workers) worker.begin(segment, injected, wantsPause);
      if (!this.kernels[0].enter(() => driver.drive(this))) return 'aborted';
    } catch (thrown) {
      // A worker keeps a model's failure until GVT reaches it, so what is thrown here does not come from speculation.
      driver.abort?.();
      throw new RankedFailure(this.current.kernel, thrown);
    } finally {
      stopDiverting();
    }
    driver.endSegment(this);
    const [{ ending }] = this.workers;
    return ending === 'failure' ? this.throwFirstFailure() : (ending as StopReason);
  }

  turn(index: number): boolean {
    return (this.current = this.workers[index]).turn();
  }

  latestStep(): VirtualTime {
    const stamps = this.workers.map(({ undoLog }) => undoLog.lastCommitted);
    const { time, step } = stamps.reduce((latest, other) => (latest.isBefore(other) ? other : latest));
    return { time, step };
  }

  reroute(owners: Int32Array): void {
    for (const worker of this.workers) worker.reroute(owners);
  }

  statistics(): WorkerStatistics[] {
    return this.workers.map((worker) => worker.statistics());
  }

  /** The step at GVT has failed. It returns only for a zero-time loop, or if the failure is on another thread. */
  private throwFirstFailure(): StopReason {
    const [{ gvt, kernel }] = this.workers;
    for (const each of this.kernels) setClock(each, gvt);
    if (gvt.step > kernel.guard.limit) return 'zero-time loop';
    const failures = this.workers
      .filter(({ executor }) => executor.failure !== undefined && executor.next.equals(gvt))
      .map(({ kernel, executor }) => new RankedFailure(kernel, executor.failure));
    if (failures.length === 0) return 'aborted';
    throw failures.reduce((first, other) => (other.rank < first.rank ? other : first));
  }
}
