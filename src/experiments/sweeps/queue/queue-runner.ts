// The submitter's side of a sweep on a cluster. `protocol.ts` describes the whole scheme.
import { randomUUID } from 'node:crypto';
import { decodeValue, encodeValue } from '../../../core/copying/msgpack.js';
import { ClusterError, messageOf } from '../../../core/errors.js';
import type { FileBundle } from '../../../formats/loader/dependencies/file-bundle.js';
import { Connection, warn } from '../../../nats/connection.js';
import { WorkerDiscovery } from '../../../nats/discovery.js';
import { HeartbeatMonitor } from '../../../nats/heartbeat.js';
import { StoredObject } from '../../../nats/jetstream/object-store.js';
import { readNatsOptions, timeoutMsOf, TIMEOUTS_TO_GIVE_UP, type NatsOptions } from '../../../nats/options.js';
import { ReliableLink } from '../../../nats/transport/reliable-link.js';
import { ownSignature } from '../../../nats/version.js';
import type { Outcome, Replication, ReplicationRunner } from '../replication.js';
import { jobOf } from './job-files.js';
import {
  ANNOUNCEMENT_SUBJECT,
  resultsSubjectOf,
  type Announcement,
  type Job,
  type JobRequest,
  type WorkerMessage,
  type WorkerStatus,
} from './protocol.js';
import { WorkQueue } from './work-queue.js';

/** The most jobs that are queued at a time. */
const CAPACITY = 4096;
const BEATS_PER_INSPECTION = 10;
// The two things that the heartbeat monitor tracks: signs of any worker process, and signs of one that has a job.
const ANY_WORKER = 'workers';
const BUSY_WORKER = 'work';
/**
 * A lost job is delivered again after one timeout. If all worker processes stay idle for this many, the queue is
 * replaced.
 */
const TIMEOUTS_TO_STALL = 3;
/** How often the queue, or the files, may be replaced without any new outcome. */
const MOST_STALLS = 3;

/** A job that has no outcome yet. */
interface OpenJob {
  readonly job: Job;
  /** Whether the server has the job, as far as the submitter knows. */
  state: 'sending' | 'queued' | 'lost';
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: Error) => void;
}

/**
 * Runs replications on the worker processes of a cluster, and repairs the queue and the files if the server loses them.
 */
export class QueueRunner implements ReplicationRunner {
  readonly capacity = CAPACITY;
  private readonly sweep = randomUUID();
  private readonly queue: WorkQueue;
  private readonly storedObject: StoredObject;
  private readonly open = new Map<number, OpenJob>();
  /** The links to the worker processes, by the subject on which each one listens. */
  private readonly links = new Map<string, ReliableLink>();
  private readonly stopping = new AbortController();
  /** Warns of incompatible worker processes that have joined since. It is set once the first discovery is over. */
  private repeatDiscovery: (() => void) | undefined = undefined;
  private areFilesLost = false;
  private heartbeats: HeartbeatMonitor<string> | undefined = undefined;
  private jobs = 0;
  private beats = 0;
  private isInspecting = false;
  /** How many heartbeats the present inspection has lasted. */
  private inspectionBeats = 0;
  private isWaitingForWorkers = false;
  /** How many inspections in a row have failed although the server was up. */
  private failedInspections = 0;
  /** The stalls of the queue, and the repeated uploads of the files, since the latest outcome. */
  private stalls = 0;
  private uploads = 0;

  private constructor(
    private readonly connection: Connection,
    private readonly bundle: FileBundle,
    private readonly timeoutMs: number,
    mostAtATime: number,
  ) {
    this.queue = new WorkQueue(connection, timeoutMs, mostAtATime);
    this.storedObject = new StoredObject(connection);
  }

  /** Connects, uploads the files, creates the queue and announces the sweep. */
  static async start(
    bundle: FileBundle,
    given: NatsOptions,
    mostAtATime = CAPACITY,
    signal?: AbortSignal,
  ): Promise<QueueRunner> {
    const options = readNatsOptions(given);
    const runner = new QueueRunner(await Connection.open(options, 'sweep'), bundle, timeoutMsOf(options), mostAtATime);
    const stop = (): void => runner.fail(signal?.reason as Error);
    signal?.addEventListener('abort', stop);
    try {
      signal?.throwIfAborted();
      await runner.begin();
      // The sweep does not wait for discovery, which only serves to tell the user if there is no worker process.
      void runner.discoverWorkers();
      return runner;
    } catch (error) {
      await runner.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  run(replication: Replication): Promise<Outcome> {
    const job = jobOf(replication, this.jobs++, this.bundle);
    return new Promise((resolve, reject) => {
      this.stopping.signal.throwIfAborted();
      const entry: OpenJob = { job, state: 'sending', resolve, reject };
      this.open.set(job.number, entry);
      this.enqueue(entry);
    });
  }

  async close(): Promise<void> {
    this.stopping.abort(new Error('The sweep is over'));
    this.heartbeats?.stop();
    this.announce(true);
    await Promise.all([this.queue.remove(), this.storedObject.remove()]);
    await this.connection.close();
  }

  private async begin(): Promise<void> {
    const { connection } = this;
    const { signal } = this.stopping;
    void connection.refusal.then((error) => this.fail(error));
    connection.subscribe<WorkerMessage>(resultsSubjectOf(this.sweep), (message, reply) =>
      this.receive(message, reply as string),
    );
    try {
      await Promise.all([this.upload(), this.queue.create(signal)]);
    } catch (error) {
      signal.throwIfAborted();
      throw new ClusterError(`JetStream at ${connection.address} does not take the sweep: ${messageOf(error)}`);
    }
    this.heartbeats = new HeartbeatMonitor(connection, this.timeoutMs, () => this.heartbeat());
    for (const peer of [ANY_WORKER, BUSY_WORKER]) this.heartbeats.heardFrom(peer);
    this.announce(false);
  }

  private async discoverWorkers(): Promise<void> {
    const discovery = new WorkerDiscovery(this.connection);
    try {
      await discovery.find(this.stopping.signal);
    } catch (error) {
      // A worker process that has already joined the sweep is as good as a reply.
      if (this.links.size === 0) this.fail(error as Error);
    }
    if (!this.stopping.signal.aborted && !this.connection.client.isClosed()) this.repeatDiscovery = discovery.watch();
  }

  private async upload(): Promise<void> {
    await this.storedObject.put(encodeValue(this.bundle.files), this.stopping.signal);
    this.areFilesLost = false;
  }

  private enqueue(entry: OpenJob): void {
    entry.state = 'sending';
    this.queue.add(entry.job).then(
      () => (entry.state = 'queued'),
      () => (entry.state = 'lost'),
    );
  }

  private receive(message: WorkerMessage, reply: string): void {
    this.heartbeats?.heardFrom(ANY_WORKER);
    this.isWaitingForWorkers = false;
    const link = this.links.get(reply) ?? this.addLink(reply);
    if ('frame' in message) return link.receive(message.frame);
    link.heartbeat();
    this.noteStatus(message.status);
  }

  private addLink(subject: string): ReliableLink {
    const { connection } = this;
    const link: ReliableLink = new ReliableLink({
      transmit: (frame) => connection.publish(subject, frame),
      deliver: (bytes) => link.send(encodeValue(this.answer(decodeValue(new Uint8Array(bytes)) as JobRequest))),
      mostFrameBytes: () => connection.maxPayloadBytes,
    });
    this.links.set(subject, link);
    return link;
  }

  private noteStatus({ running, isBusy, lostFiles }: WorkerStatus): void {
    if (isBusy) this.heartbeats?.heardFrom(BUSY_WORKER);
    if (lostFiles === this.storedObject.manifest?.prefix) this.areFilesLost = true;
    const settled = running.filter((each) => !this.open.has(each));
    if (settled.length > 0) this.announce(false, settled);
  }

  /**
   * Answers a request, and records the outcome in it. The worker process acknowledges the job only after this answer.
   */
  private answer({ number, outcome }: JobRequest): Job | null {
    if (outcome !== undefined) {
      this.heartbeats?.heardFrom(BUSY_WORKER);
      this.stalls = this.uploads = 0;
      this.open.get(number)?.resolve(outcome);
      this.open.delete(number);
    }
    return this.open.get(number)?.job ?? null;
  }

  private heartbeat(): void {
    const { connection } = this;
    const heartbeats = this.heartbeats as HeartbeatMonitor<string>;
    const noWorker = `No worker is left on the NATS server at ${connection.address}`;
    if (heartbeats.isServerLost) this.fail(connection.serverLostError());
    if (heartbeats.isSilent(ANY_WORKER, TIMEOUTS_TO_GIVE_UP)) this.fail(new ClusterError(noWorker));
    if (heartbeats.isSilent(ANY_WORKER) && !this.isWaitingForWorkers) warn(`${noWorker}. Waiting for one.`);
    this.isWaitingForWorkers = heartbeats.isSilent(ANY_WORKER);
    // Idleness is no stall if there is no worker process, or if the inspection is waiting for the queue or storing the
    // files.
    if (this.isWaitingForWorkers || this.inspectionBeats > BEATS_PER_INSPECTION) heartbeats.heardFrom(BUSY_WORKER);
    this.inspectionBeats = this.isInspecting ? this.inspectionBeats + 1 : 0;
    this.announce(false);
    if (++this.beats % BEATS_PER_INSPECTION !== 0) return;
    this.repeatDiscovery?.();
    if (connection.isUp && !this.isInspecting) void this.inspect();
  }

  /** Gives the server again whatever it has lost or never received: the queue, single jobs, or the files. */
  private async inspect(): Promise<void> {
    this.isInspecting = true;
    try {
      await this.inspectQueue();
      for (const entry of this.open.values()) if (entry.state === 'lost') this.enqueue(entry);
      if (this.areFilesLost && ++this.uploads <= MOST_STALLS) await this.upload();
      this.failedInspections = 0;
    } catch (error) {
      if (this.connection.isUp && ++this.failedInspections > TIMEOUTS_TO_GIVE_UP) {
        this.fail(new ClusterError(`The work queue at ${this.connection.address} keeps failing: ${messageOf(error)}`));
      }
    } finally {
      this.isInspecting = false;
    }
  }

  /**
   * Replaces a queue that is lost or stalled. If the queue is new or empty, the jobs that should be in it are marked as
   * lost.
   */
  private async inspectQueue(): Promise<void> {
    const { connection, queue } = this;
    const { signal } = this.stopping;
    const queued = (): OpenJob[] => [...this.open.values()].filter(({ state }) => state === 'queued');
    // After a crash, a server may count jobs that it will never deliver, so the count alone does not show a stall.
    const isStalled = this.heartbeats?.isSilent(BUSY_WORKER, TIMEOUTS_TO_STALL) === true;
    if (isStalled && ++this.stalls > MOST_STALLS) {
      return this.fail(new ClusterError(`The work queue at ${connection.address} gives the workers no job`));
    }
    let earlier = queued();
    const count = isStalled ? undefined : await queue.count(signal);
    if (count === undefined) {
      await queue.create(signal);
      this.heartbeats?.heardFrom(BUSY_WORKER);
      earlier = queued();
    }
    if (count === undefined || count === 0) for (const entry of earlier) entry.state = 'lost';
  }

  private announce(isOver: boolean, settled: readonly number[] = []): void {
    const { sweep, timeoutMs } = this;
    const addresses = isOver ? {} : { files: this.storedObject.manifest, queue: this.queue.address };
    const announcement: Announcement = { sweep, signature: ownSignature(), timeoutMs, isOver, settled, ...addresses };
    this.connection.publish(ANNOUNCEMENT_SUBJECT, announcement);
  }

  private fail(error: Error): void {
    this.stopping.abort(error);
    for (const { reject } of this.open.values()) reject(error);
    this.open.clear();
  }
}
