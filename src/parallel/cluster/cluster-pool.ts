import { ClusterError } from '../../core/errors.js';
import { Connection, warn } from '../../nats/connection.js';
import { WorkerDiscovery, type WorkerInfo } from '../../nats/discovery.js';
import { readNatsOptions, timeoutMsOf, TIMEOUTS_TO_GIVE_UP, type NatsOptions } from '../../nats/options.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import type { FileLoader, OutgoingFiles } from '../file-loader.js';
import { activityOf, type ParallelOptions } from '../options.js';
import { MOST_ON_A_CLUSTER, planRun, type Plan } from '../plan.js';
import type { Call } from '../workers/calls.js';
import { LONGEST_TIMER_MS, RemotePool } from '../workers/remote-pool.js';
import { assignThreads, coresOf } from './thread-assignment.js';
import { HeldOutput } from './held-output.js';
import { progressMirror } from './progress-mirror.js';
import { MachineLost, ClusterThreads } from './cluster-threads.js';
import { ReplayLog } from './replay-log.js';
import { Snapshots } from './snapshots.js';

/** A model that kills every process that it runs on must not be tried for ever. */
const MOST_LOSSES_IN_A_ROW = 5;
/** A segment is given at least this long, however often snapshots are wanted. */
const SHORTEST_SEGMENT_MS = 20;

/**
 * Partitions on the machines of a cluster. If a machine is lost, the call under way only takes longer: new threads are
 * found on the machines that remain, the replay log brings them up to date, and they answer it.
 */
export class ClusterPool extends RemotePool {
  private readonly replayLog = new ReplayLog();
  private readonly heldOutput = new HeldOutput(() => this.endSegment());
  private readonly snapshots: Snapshots;
  private readonly stopping = new AbortController();
  private threads: ClusterThreads;
  private recovery: Promise<void> | undefined = undefined;
  private recoveries = 0;
  private lossesInARow = 0;
  private isLoaded = false;
  private isAdvancing = false;
  private closing: Promise<void> | undefined = undefined;

  private constructor(
    plan: Plan,
    private readonly files: OutgoingFiles,
    private readonly connection: Connection,
    private readonly options: NatsOptions,
    private readonly discovery: WorkerDiscovery,
    processes: readonly WorkerInfo[],
  ) {
    super(plan);
    this.snapshots = new Snapshots(connection, options.checkpointEvery, this.stopping.signal);
    this.threads = this.invite(processes);
    void connection.refusal.then((error) => this.close(error));
  }

  static async connect(file: string | URL, options: ParallelOptions, loader: FileLoader): Promise<ClusterPool> {
    const nats = readNatsOptions(options.cluster as string | NatsOptions);
    const listed = Array.isArray(options.scheduler) ? options.scheduler.length : undefined;
    // Wrong options are refused before the server is contacted.
    planRun(file, { ...options, workers: options.workers ?? listed }, loader);
    const files = await loader.createBundle();
    const connection = await Connection.open(nats, 'run');
    try {
      const discovery = new WorkerDiscovery(connection);
      const processes = await discovery.find(options.signal);
      const cores = Math.min(
        coresOf(processes).reduce((sum, count) => sum + count),
        MOST_ON_A_CLUSTER,
      );
      const plan = planRun(file, { ...options, workers: options.workers ?? listed ?? cores }, loader);
      return new ClusterPool(plan, files, connection, nats, discovery, processes);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  get resources(): RemotePool['resources'] {
    const { machines, machineOfThread } = this.threads.assignment;
    return { threads: machineOfThread.length, machines: machines.length, recoveries: this.recoveries };
  }

  async load(): Promise<void> {
    await this.withRecovery(() => this.threads.sendPlan(this.plan));
    this.isLoaded = true;
  }

  override pause(): void {
    super.pause();
    this.endSegment();
  }

  close(reason: Error): Promise<void> {
    this.stopping.abort(reason);
    this.threads.end(reason);
    this.heldOutput.printInterrupted();
    return (this.closing ??= this.snapshots.remove().then(() => this.connection.close()));
  }

  protected call(call: Call, isForFirst: boolean): Promise<unknown[]> {
    if (isForFirst) return this.withRecovery(() => this.threads.call(call, true));
    return this.withRecovery(async () => this.replayLog.note(call, await this.callAll(call)));
  }

  private endSegment(): void {
    if (this.isAdvancing) this.threads.pause();
  }

  private callAll({ method, args }: Call): Promise<unknown[]> {
    if (method === 'adopt') return this.threads.sendPlan(args[0] as Plan);
    return method === 'advance' ? this.runSegment(args[0] as Segment) : this.threads.call({ method, args });
  }

  /** A snapshot is taken before a segment and not after it, so that a loss meanwhile cannot lose its results. */
  private async runSegment(segment: Segment): Promise<unknown[]> {
    const { threads, replayLog, snapshots, plan } = this;
    if (snapshots.dueInMs <= 0 && !segment.isInjecting) {
      if (replayLog.isEmpty) snapshots.postpone();
      else await snapshots.save(() => replayLog.snapshot(threads, activityOf(plan.options) !== undefined));
    }
    const pending = threads.call({ method: 'advance', args: [segment] });
    const timer = setTimeout(
      () => threads.pause(),
      Math.min(Math.max(snapshots.dueInMs, SHORTEST_SEGMENT_MS), LONGEST_TIMER_MS),
    );
    this.isAdvancing = true;
    if (Atomics.load(plan.memory.pause, 0) !== 0) threads.pause();
    try {
      const results = await pending;
      this.lossesInARow = 0;
      return results;
    } finally {
      this.isAdvancing = false;
      clearTimeout(timer);
    }
  }

  private async withRecovery<Outcome>(action: () => Promise<Outcome>): Promise<Outcome> {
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
      const processes = await this.discovery.find(stopping.signal, TIMEOUTS_TO_GIVE_UP * timeoutMsOf(this.options));
      const snapshot = await this.snapshots.load();
      stopping.signal.throwIfAborted();
      this.threads = this.invite(processes);
      this.recoveries++;
      heldOutput.isMuted = true;
      if (this.isLoaded) await replayLog.replay(this.threads, this.plan, snapshot);
    } catch (error) {
      // Threads whose replay has got only half way must answer no calls.
      if (!(error instanceof MachineLost)) void this.close(error as Error);
      throw error;
    } finally {
      heldOutput.isMuted = false;
    }
  }

  private invite(processes: readonly WorkerInfo[]): ClusterThreads {
    const assignment = assignThreads(processes, this.plan.workers);
    const mirror = progressMirror(assignment, this.plan.workers);
    return new ClusterThreads(
      this.connection,
      assignment,
      timeoutMsOf(this.options),
      this.files,
      (machine, message) => {
        if (message.kind === 'printed') this.heldOutput.take(message.printed);
        else mirror(machine, message, this.plan.memory, this.replayLog.earlierTransitions);
      },
    );
  }
}
