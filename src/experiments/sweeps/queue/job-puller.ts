// The worker process's side of a sweep on a cluster. `protocol.ts` describes the whole scheme.
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream, type Consumer, type JsMsg } from '@nats-io/jetstream';
import { decodeValue } from '../../../core/copying/msgpack.js';
import { messageOf } from '../../../core/errors.js';
import { UnpackedBundle } from '../../../formats/loader/dependencies/file-bundle.js';
import type { Connection } from '../../../nats/connection.js';
import { HEARTBEAT_MS, HeartbeatMonitor } from '../../../nats/heartbeat.js';
import { readObject, type Manifest } from '../../../nats/jetstream/object-store.js';
import type { PackedFiles } from '../../../parallel/file-loader.js';
import type { Outcome } from '../replication.js';
import { runJob } from './job-files.js';
import type { JobProcess } from './job-process.js';
import type { JobProcessPool } from './job-process-pool.js';
import type { Announcement, Job, QueueAddress, QueuedJob } from './protocol.js';
import { SubmitterLink } from './submitter-link.js';

// The two things that the heartbeat monitor tracks: the submitter, and the progress of the download.
const SUBMITTER = 'submitter';
const FILES = 'files';
/** How often the lease on a job is renewed within the length of the lease. */
const RENEWALS_PER_LEASE = 10;
/**
 * How long a pull request waits for a job. This is the least that the client allows, so a request that is lost in a
 * restart of the server is soon repeated.
 */
const PULL_MS = 1000;
const RETRY_MS = 250;
/** A job that crashes a whole worker process, or its machine, must not be delivered again for ever. */
const MOST_DELIVERIES = 10;

/** One worker process's part in one sweep. Each of its cores pulls the next job from the queue when it is free. */
export class JobPuller {
  private readonly link: SubmitterLink;
  private readonly heartbeats: HeartbeatMonitor<typeof SUBMITTER | typeof FILES>;
  private readonly beatsPerRenewal: number;
  private beats = 0;
  /** The jobs on which this process holds a lease: those that run, and those whose outcome is not yet confirmed. */
  private readonly underWay = new Set<JsMsg>();
  /** The number of the job that each job process is running. */
  private readonly running = new Map<JobProcess, number>();
  private download: { readonly prefix: string; readonly stopping: AbortController } | undefined = undefined;
  private lostFiles: string | null = null;
  private queue: QueueAddress | undefined = undefined;
  private bundle: UnpackedBundle | undefined = undefined;
  private processes: readonly JobProcess[] = [];
  private ending: Promise<void> | undefined = undefined;

  constructor(
    private readonly connection: Connection,
    { sweep, timeoutMs }: Announcement,
    private readonly processPool: JobProcessPool,
    private readonly onEnd: (reason: string) => void,
  ) {
    this.link = new SubmitterLink(connection, sweep, () => this.heartbeats.heardFrom(SUBMITTER));
    this.heartbeats = new HeartbeatMonitor(connection, timeoutMs, () => this.heartbeat());
    this.heartbeats.heardFrom(SUBMITTER);
    this.beatsPerRenewal = Math.ceil(timeoutMs / RENEWALS_PER_LEASE / HEARTBEAT_MS);
  }

  /** The number of cores that are running a job. */
  get busy(): number {
    return this.running.size;
  }

  /** Takes each announcement of the sweep. The first one that names the files starts the work. */
  receive({ isOver, settled, files, queue }: Announcement): void {
    this.heartbeats.heardFrom(SUBMITTER);
    for (const [jobProcess, number] of this.running) if (settled.includes(number)) void jobProcess.stop();
    if (isOver) void this.end('its submitter has ended it');
    this.queue = queue ?? this.queue;
    if (files === undefined || this.bundle !== undefined || this.ending !== undefined) return;
    if (files.prefix === this.download?.prefix) return;
    this.begin(files).catch((error: unknown) => this.end(`it cannot be taken up: ${messageOf(error)}`));
  }

  /** Leaves the sweep. Only the first call has an effect. */
  end(reason: string): Promise<void> {
    return (this.ending ??= this.cleanUp(reason));
  }

  /** Returns the leased jobs to the queue, so that other processes need not wait for the leases to expire. */
  private async cleanUp(reason: string): Promise<void> {
    this.heartbeats.stop();
    this.link.close();
    this.download?.stopping.abort();
    this.forEachJob((message) => message.nak());
    await this.processPool.release(this.processes);
    this.bundle?.empty();
    this.onEnd(reason);
  }

  /**
   * Checks on the submitter, reports to it, and renews the leases. So a job may take any time while this process lives.
   */
  private heartbeat(): void {
    if (this.heartbeats.isServerLost) return void this.end('the server has not come back');
    if (this.heartbeats.isSilent(SUBMITTER)) return void this.end('its submitter has gone silent');
    this.sendStatus();
    this.link.heartbeat();
    if (++this.beats % this.beatsPerRenewal === 0) this.forEachJob((message) => message.working());
  }

  private sendStatus(): void {
    const isBusy = this.underWay.size > 0 || (this.bundle === undefined && !this.heartbeats.isSilent(FILES));
    this.link.sendStatus({ running: [...this.running.values()], isBusy, lostFiles: this.lostFiles });
  }

  private forEachJob(notify: (message: JsMsg) => void): void {
    if (this.connection.isUp && !this.connection.client.isClosed()) this.underWay.forEach(notify);
  }

  /**
   * Downloads the files and starts pulling jobs. If the download fails, the submitter uploads them again, and this is
   * repeated.
   */
  private async begin(manifest: Manifest): Promise<void> {
    this.download?.stopping.abort();
    const stopping = new AbortController();
    this.download = { prefix: manifest.prefix, stopping };
    const noteChunk = (): void => this.heartbeats.heardFrom(FILES);
    noteChunk();
    const files = await readObject(this.connection, manifest, stopping.signal, noteChunk).catch(() => undefined);
    if (stopping.signal.aborted) return;
    if (files === undefined) {
      this.lostFiles = manifest.prefix;
      return;
    }
    const bundle = new UnpackedBundle();
    this.bundle = bundle;
    bundle.store(decodeValue(files) as PackedFiles);
    this.processes = this.processPool.take();
    await Promise.all(this.processes.map((jobProcess) => this.work(jobProcess, bundle)));
  }

  /** The loop of one core: it pulls a job, runs it, and reports the outcome. */
  private async work(jobProcess: JobProcess, bundle: UnpackedBundle): Promise<void> {
    let consumer: Consumer | undefined;
    let reporting: Promise<void> | undefined;
    const pull = async (): Promise<JsMsg | null> => {
      const { stream, consumer: name } = this.queue as QueueAddress;
      if (consumer === undefined || (await consumer.info(true)).name !== name) {
        consumer = await jetstream(this.connection.client).consumers.get(stream, name);
      }
      return consumer.next({ expires: PULL_MS });
    };
    while (this.ending === undefined) {
      const message = await this.retryUntilEnded(pull);
      if (message === undefined || message === null) continue;
      if (this.ending !== undefined) return message.nak();
      this.underWay.add(message);
      const queued = decodeValue(new Uint8Array(message.data)) as QueuedJob;
      const job = typeof queued === 'number' ? await this.link.ask({ number: queued }) : queued;
      const outcome =
        job === null ? undefined : await this.attempt(job, message.info.deliveryCount, jobProcess, bundle);
      // The core goes on while one outcome is unconfirmed, but no more than one, or outcomes would pile up on a slow
      // line.
      const earlier = reporting;
      reporting = this.report(message, job?.number, outcome);
      await earlier;
    }
  }

  /** Runs a job, unless it has been delivered too often. Returns undefined if the job is abandoned. */
  private async attempt(
    job: Job,
    deliveries: number,
    jobProcess: JobProcess,
    bundle: UnpackedBundle,
  ): Promise<Outcome | undefined> {
    if (this.ending !== undefined) return undefined;
    this.running.set(jobProcess, job.number);
    // This job may crash the process before the next heartbeat. The submitter must hear of it first, or it would take
    // the queue for stalled and replace it, which would reset the count of deliveries.
    if (deliveries > 1) this.sendStatus();
    const outcome =
      deliveries > MOST_DELIVERIES
        ? { error: `${MOST_DELIVERIES} worker processes in a row were lost while they ran it` }
        : await runJob(job, jobProcess, bundle);
    this.running.delete(jobProcess);
    return outcome;
  }

  /**
   * Sends the outcome to the submitter, and then acknowledges the job. There is no outcome if the job was abandoned,
   * because another process finished it or this one is leaving the sweep.
   */
  private async report(message: JsMsg, number: number | undefined, outcome: Outcome | undefined): Promise<void> {
    if (number !== undefined && outcome !== undefined) await this.link.ask({ number, outcome });
    this.underWay.delete(message);
    if (this.ending === undefined && !this.connection.client.isClosed()) message.ack();
  }

  /**
   * Repeats an action until it succeeds, or returns undefined once this process leaves the sweep. Meanwhile the
   * submitter replaces whatever the server has lost.
   */
  private async retryUntilEnded<Result>(action: () => Promise<Result>): Promise<Result | undefined> {
    while (this.ending === undefined) {
      try {
        if (this.connection.isUp) return await action();
      } catch {
        // If the fault lasts too long, `heartbeat` ends the loop.
      }
      await sleep(RETRY_MS);
    }
    return undefined;
  }
}
