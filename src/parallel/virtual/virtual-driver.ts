import type { Kernel, KernelOptions } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import { initializeAll, type Protocol, type Segment, type StopReason } from '../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../api/report.js';
import { countObservedEvents, MOST_OBSERVED_EVENTS } from '../sync/pausing.js';
import { Team } from '../sync/time-warp/time-warp.js';
import { OptimisticWorker } from '../sync/time-warp/worker.js';
import type { CostModel } from './cost-model.js';
import { VirtualNetwork, type Timing } from './virtual-network.js';

/** Real optimistic workers that each have a fake core. The one whose clock is furthest behind has the next turn. */
export class VirtualTimeWarp implements Protocol, Timing {
  readonly kernels: readonly Kernel[];
  readonly team: Team;
  private readonly links: VirtualNetwork;
  /** By worker: when its latest turn began or ended, what it had executed by then, and when it has its next one. */
  private readonly clocksMs: Float64Array;
  private readonly executed: Float64Array;
  private readonly turnsMs: Float64Array;

  /** `options` are by worker. */
  constructor(
    network: FlatNetwork,
    owners: Int32Array,
    options: readonly KernelOptions[],
    ringBytes: number,
    private readonly costs: CostModel,
  ) {
    this.links = new VirtualNetwork(options.length, ringBytes, this, costs.roundMs);
    this.team = new Team(
      this.links.transports.map(
        (transport, worker) => new OptimisticWorker(network, worker, owners, options[worker], transport),
      ),
    );
    this.kernels = this.team.kernels;
    this.clocksMs = new Float64Array(options.length);
    this.executed = new Float64Array(options.length);
    this.turnsMs = new Float64Array(options.length);
  }

  initialize(): void {
    initializeAll(this.kernels);
  }

  reroute(owners: Int32Array): void {
    this.team.reroute(owners);
  }

  statistics(): WorkerStatistics[] {
    return this.team.workers.map((worker) => worker.statistics());
  }

  position(): VirtualTime {
    return this.team.position();
  }

  advance(order: Segment, injected: readonly InjectedInput[]): StopReason {
    let turns = 0;
    const { costs, kernels, clocksMs } = this;
    const startMs = costs.beginLeg(Math.max(...clocksMs));
    const endMs = order.sliceMs > 0 ? startMs + order.sliceMs : Infinity;
    const wantsPause = (): boolean =>
      costs.endsLeg(turns / kernels.length, order.sliceMs <= 0) ||
      clocksMs[0] >= endMs ||
      countObservedEvents(kernels) >= MOST_OBSERVED_EVENTS;
    this.turnsMs.fill(startMs);
    this.team.advance(order, injected, wantsPause, () => {
      while (this.giveTurn()) turns++;
      return true;
    });
    costs.endLeg(Math.max(...clocksMs));
    if (!this.team.workers.every(({ isDone }) => isDone)) throw new Error('The virtual cluster is deadlocked');
    return this.team.conclude();
  }

  nowMs(worker: number): number {
    const executed = this.team.workers[worker].executed - this.executed[worker];
    return this.clocksMs[worker] + this.costs.soFarMs(worker, executed);
  }

  delayMs(from: number, to: number): number {
    return this.costs.delayMs(from, to);
  }

  wake(worker: number, atMs: number): void {
    this.turnsMs[worker] = Math.min(this.turnsMs[worker], Math.max(atMs, this.clocksMs[worker]));
  }

  /** Returns false if nobody has anything left to wait for. */
  private giveTurn(): boolean {
    const { turnsMs, clocksMs, team } = this;
    let worker = 0;
    for (let other = 1; other < turnsMs.length; other++) if (turnsMs[other] < turnsMs[worker]) worker = other;
    if (turnsMs[worker] === Infinity) return false;
    clocksMs[worker] = turnsMs[worker];
    this.costs.beginTurn();
    const isBusy = team.turn(worker);
    if (isBusy) clocksMs[worker] += this.costs.endTurn(worker, team.workers[worker].executed - this.executed[worker]);
    this.executed[worker] = team.workers[worker].executed;
    turnsMs[worker] = isBusy ? clocksMs[worker] : Infinity;
    if (team.workers[worker].ending === undefined) this.wake(worker, this.links.nextArrivalMs(worker));
    return true;
  }
}
