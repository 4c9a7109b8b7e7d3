import { breakBarrier, isBroken } from '../../../native-free/threads/barrier.js';
import { Doorbells } from '../../../native-free/threads/doorbell.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import { initializeAll, type Protocol, type Segment, type StopReason } from '../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../api/report.js';
import { pauseTest } from '../sync/pausing.js';
import { Team } from '../sync/time-warp/time-warp.js';
import { OptimisticWorker } from '../sync/time-warp/worker.js';
import type { Share } from '../workers/blocks.js';
import { RingTransport } from './ring-transport.js';
import { CLOCK, LINE, TRANSITIONS, type SharedMemory } from './shared-memory.js';

/** Progress is shown ten times a second, so the board need not follow every turn. */
const TURNS_PER_POSTING = 16;

/** The optimistic workers of one real thread, in turn. The barrier serves only as the signal to give up. */
export class TimeWarp implements Protocol {
  readonly kernels: readonly Kernel[];
  private readonly team: Team;
  private readonly bells: Doorbells;
  private readonly barrier: Int32Array;
  private posted = 0;

  constructor(
    private readonly share: Share,
    private readonly memory: SharedMemory,
  ) {
    const { network, owners, shares, thread } = share;
    this.bells = new Doorbells(memory.doorbells, thread);
    this.barrier = new Int32Array(memory.barrier);
    this.team = new Team(
      Array.from(shares.membersOf(thread), (worker) => {
        const transport = new RingTransport(memory, worker, shares, this.bells);
        return new OptimisticWorker(network, worker, owners, share.optionsOf(worker), transport);
      }),
    );
    this.kernels = this.team.kernels;
  }

  initialize(): void {
    initializeAll(this.kernels);
  }

  position(): VirtualTime {
    return this.team.position();
  }

  advance(order: Segment, injected: readonly InjectedInput[]): StopReason {
    const wantsPause = pauseTest(this.kernels, this.memory.pause);
    try {
      if (!this.team.advance(order, injected, wantsPause, () => this.drive())) return 'broken';
    } catch (failure) {
      breakBarrier(this.memory.barrier);
      throw failure;
    }
    this.postProgress();
    return this.team.conclude();
  }

  reroute(owners: Int32Array): void {
    this.team.reroute(owners);
  }

  statistics(): WorkerStatistics[] {
    return this.team.workers.map((worker) => worker.statistics());
  }

  private drive(): boolean {
    const { team, bells } = this;
    const { workers } = team;
    for (let turns = 1; ;) {
      let isBusy = false;
      let isDone = true;
      for (let index = 0; index < workers.length; index++) {
        if (team.turn(index)) isBusy = true;
        if (!workers[index].isDone) isDone = false;
      }
      if (isDone) return true;
      if (isBusy && (turns = (turns + 1) % TURNS_PER_POSTING) === 0) this.postProgress();
      if (isBusy) continue;
      if (isBroken(this.barrier)) return false;
      bells.idle();
    }
  }

  private postProgress(): void {
    const { board, clocks } = this.memory;
    const { workers } = this.team;
    const first = this.share.shares.firstOf(this.share.thread);
    for (let index = 0; index < workers.length; index++) {
      clocks[LINE * (first + index)] = workers[index].kernel.state.clock[0];
      clocks[LINE * (first + index) + 1] = workers[index].gvt.stamp.time;
    }
    board[LINE * this.share.thread + CLOCK] = this.team.position().time;
    board[LINE * this.share.thread + TRANSITIONS] += this.team.committed - this.posted;
    this.posted = this.team.committed;
  }
}
