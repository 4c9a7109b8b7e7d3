import { ClusterError } from '../../core/errors.js';
import { FileBundle } from '../../formats/loader/dependencies/file-bundle.js';
import { Connection, warn } from '../../nats/connection.js';
import { WorkerDiscovery, type WorkerInfo } from '../../nats/discovery.js';
import { readNatsOptions, timeoutMsOf, TIMEOUTS_TO_GIVE_UP, type NatsOptions } from '../../nats/options.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import { MOST_ON_A_CLUSTER, planRun, type Plan, type PlanOptions } from '../api/plan.js';
import type { RemotePool, Result } from '../workers/remote-pool.js';
import type { Method } from '../workers/thread-main.js';
import type { ThreadPartition } from '../workers/thread-partition.js';
import { allot, coresOf } from './allotment.js';
import { HeldOutput } from './held-output.js';
import { ProgressMirror } from './progress-mirror.js';
import { MachineLost, RemoteThreads } from './remote-threads.js';
import { ReplayLog } from './replay-log.js';
import { Snapshots } from './snapshots.js';

/** A model that ends every process that it meets must not go round for ever. */
const MOST_LOSSES_IN_A_ROW = 5;
/** So that a leg gets somewhere, however often checkpoints are wanted. */
const SHORTEST_LEG_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The threads of a run on a cluster. If a machine is lost, a call takes longer, and is answered by those that remain. */
export class ClusterPool implements RemotePool {
  private readonly luggage = new FileBundle();
  private readonly replayLog = new ReplayLog();
  private readonly heldOutput = new HeldOutput(() => this.endLeg());
  private readonly snapshots: Snapshots;
  private readonly stopping = new AbortController();
  private threads: RemoteThreads;
  private recovery: Promise<void> | undefined = undefined;
  private recoveries = 0;
  private lossesInARow = 0;
  private isLoaded = false;
  private isAdvancing = false;
  private dismissal: Promise<void> | undefined = undefined;

  private constructor(
    public plan: Plan,
    private readonly connection: Connection,
    private readonly options: NatsOptions,
    private readonly discovery: WorkerDiscovery,
    offers: readonly WorkerInfo[],
  ) {
    this.snapshots = new Snapshots(connection, options.checkpointEvery, this.stopping.signal);
    this.threads = this.invite(offers);
    void connection.refusal.then((error) => this.dismiss(error));
  }

  static async hire(file: string | URL, options: PlanOptions): Promise<ClusterPool> {
    const nats = readNatsOptions(options.cluster as string | NatsOptions);
    const listed = Array.isArray(options.scheduler) ? options.scheduler.length : undefined;
    // Wrong options need no server to be told.
    planRun(file, { ...options, workers: options.workers ?? listed });
    const connection = await Connection.open(nats, 'run');
    try {
      const discovery = new WorkerDiscovery(connection);
      const offers = await discovery.find(options.signal);
      const cores = Math.min(
        coresOf(offers).reduce((sum, count) => sum + count),
        MOST_ON_A_CLUSTER,
      );
      return new ClusterPool(
        planRun(file, { ...options, workers: options.workers ?? listed ?? cores }),
        connection,
        nats,
        discovery,
        offers,
      );
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  get whereabouts(): RemotePool['whereabouts'] {
    const { machines, machineOfThread } = this.threads.allotment;
    return { threads: machineOfThread.length, machines: machines.length, recoveries: this.recoveries };
  }

  async load(): Promise<void> {
    await this.persist(() => this.threads.ship(this.plan, 'load'));
    this.isLoaded = true;
  }

  all<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>[]> {
    return this.persist(async () => this.replayLog.note(method, args, await this.callAll(method, args))) as Promise<
      Result<Name>[]
    >;
  }

  async first<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>> {
    return (await this.persist(() => this.threads.call(method, args, true)))[0] as Result<Name>;
  }

  pause(): void {
    Atomics.store(this.plan.memory.pause, 0, 1);
    this.endLeg();
  }

  dismiss(reason: Error): Promise<void> {
    this.stopping.abort(reason);
    this.threads.end(reason);
    this.heldOutput.releaseOrphans();
    return (this.dismissal ??= this.snapshots.remove().then(() => this.connection.close()));
  }

  private endLeg(): void {
    if (this.isAdvancing) this.threads.pause();
  }

  private callAll(method: Method, args: readonly unknown[]): Promise<unknown[]> {
    if (method === 'adopt') return this.threads.ship(args[0] as Plan, 'adopt');
    return method === 'advance' ? this.advance(args[0] as Segment) : this.threads.call(method, args);
  }

  /** A checkpoint is made before a leg and not after it, so that a loss meanwhile cannot take the leg's results with it. */
  private async advance(order: Segment): Promise<unknown[]> {
    const { threads, replayLog, snapshots, plan } = this;
    if (snapshots.dueInMs <= 0 && !order.isInjecting) {
      if (replayLog.isEmpty) snapshots.postpone();
      else await snapshots.save(() => replayLog.snapshot(threads, plan.options[0].activity !== undefined));
    }
    const legs = threads.call('advance', [order]);
    const timer = setTimeout(
      () => threads.pause(),
      Math.min(Math.max(snapshots.dueInMs, SHORTEST_LEG_MS), LONGEST_TIMER_MS),
    );
    this.isAdvancing = true;
    if (Atomics.load(plan.memory.pause, 0) !== 0) threads.pause();
    try {
      const results = await legs;
      this.lossesInARow = 0;
      return results;
    } finally {
      this.isAdvancing = false;
      clearTimeout(timer);
    }
  }

  private async persist<Outcome>(action: () => Promise<Outcome>): Promise<Outcome> {
    for (;;) {
      try {
        this.stopping.signal.throwIfAborted();
        const { ending } = this.threads;
        if (ending instanceof MachineLost) {
          this.recovery ??= this.recover(ending).finally(() => (this.recovery = undefined));
        }
        if (this.recovery !== undefined) await this.recovery;
        return await this.heldOutput.during(action);
      } catch (error) {
        this.stopping.signal.throwIfAborted();
        if (!(error instanceof MachineLost)) throw error;
        this.threads.end(error);
      }
    }
  }

  private async recover({ message }: MachineLost): Promise<void> {
    const { replayLog, heldOutput, stopping } = this;
    try {
      if (++this.lossesInARow > MOST_LOSSES_IN_A_ROW) {
        throw new ClusterError(
          `${message}. After ${this.lossesInARow} losses with no progress between them, the run gives up`,
        );
      }
      warn(`${message}. The run goes back to its last checkpoint, on the workers that remain or join.`);
      const offers = await this.discovery.find(stopping.signal, TIMEOUTS_TO_GIVE_UP * timeoutMsOf(this.options));
      const snapshot = await this.snapshots.load();
      stopping.signal.throwIfAborted();
      this.threads = this.invite(offers);
      this.recoveries++;
      heldOutput.isMuted = true;
      if (this.isLoaded) await replayLog.replay(this.threads, this.plan, snapshot);
    } catch (error) {
      // Threads that have got only half way must answer nothing.
      if (!(error instanceof MachineLost)) void this.dismiss(error as Error);
      throw error;
    } finally {
      heldOutput.isMuted = false;
    }
  }

  private invite(offers: readonly WorkerInfo[]): RemoteThreads {
    const allotment = allot(offers, this.plan.workers);
    const mirror = new ProgressMirror(allotment, this.plan.workers);
    return new RemoteThreads(this.connection, allotment, timeoutMsOf(this.options), this.luggage, (machine, notice) => {
      if (notice.kind === 'printed') this.heldOutput.take(notice.printed);
      else mirror.copy(machine, notice, this.plan.memory, this.replayLog.earlierTransitions);
    });
  }
}
