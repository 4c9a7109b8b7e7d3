import { breakBarrier, isBroken } from '../../../native-free/threads/barrier.js';
import { Doorbells } from '../../../native-free/threads/doorbell.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import { threadsByWorker, workersOf, type ThreadCounts } from '../transport/thread-numbers.js';
import { RingTransport } from '../transport/ring-transport.js';
import { CLOCK, LINE, SAFE_TIME, TRANSITIONS, WORKER_TIME, type SharedMemory } from '../transport/shared-memory.js';
import type { Transport } from '../transport/transport.js';
import { pauseTest } from './pausing.js';
import type { Driver, WorkerGroup } from './worker-protocol.js';

/** Progress is shown ten times a second, so the shared counters need not follow every turn. */
const TURNS_PER_PROGRESS = 16;

/**
 * Drives the workers of a real thread in turn, and sleeps while none has anything to do. The barrier serves only as the
 * signal that another thread has failed.
 */
export class ThreadDriver implements Driver {
  readonly transports: readonly Transport[];
  private readonly workers: Int32Array;
  private readonly doorbells: Doorbells;
  private readonly barrier: Int32Array;
  private transitionsShown = 0;

  constructor(
    private readonly memory: SharedMemory,
    private readonly thread: number,
    counts: ThreadCounts,
  ) {
    this.workers = workersOf(thread, counts);
    this.doorbells = new Doorbells(memory.doorbells, thread);
    this.barrier = new Int32Array(memory.barrier);
    const threadOf = threadsByWorker(counts);
    this.transports = Array.from(this.workers, (worker) => new RingTransport(memory, worker, threadOf, this.doorbells));
  }

  beginSegment(_segment: Segment, kernels: readonly Kernel[]): () => boolean {
    return pauseTest(kernels, this.memory.pause);
  }

  drive(group: WorkerGroup): boolean {
    const { workers } = group;
    for (let turns = 1; ;) {
      let isBusy = false;
      let isDone = true;
      for (let index = 0; index < workers.length; index++) {
        if (group.turn(index)) isBusy = true;
        if (!workers[index].isDone) isDone = false;
      }
      if (isDone) return true;
      if (isBusy && (turns = (turns + 1) % TURNS_PER_PROGRESS) === 0) this.showProgress(group);
      if (isBusy) continue;
      if (isBroken(this.barrier)) return false;
      this.doorbells.idle();
    }
  }

  endSegment(group: WorkerGroup): void {
    this.showProgress(group);
  }

  abort(): void {
    breakBarrier(this.memory.barrier);
  }

  private showProgress(group: WorkerGroup): void {
    const { statusLines, clocks } = this.memory;
    let transitions = 0;
    for (let index = 0; index < this.workers.length; index++) {
      const worker = group.workers[index];
      clocks[LINE * this.workers[index] + WORKER_TIME] = worker.kernel.state.clock[0];
      clocks[LINE * this.workers[index] + SAFE_TIME] = worker.gvt.time;
      transitions += worker.kernel.undoLog?.committed ?? worker.executed;
    }
    statusLines[LINE * this.thread + CLOCK] = group.latestStep().time;
    statusLines[LINE * this.thread + TRANSITIONS] += transitions - this.transitionsShown;
    this.transitionsShown = transitions;
  }
}
