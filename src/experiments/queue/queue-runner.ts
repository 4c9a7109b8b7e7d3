import { randomUUID } from 'node:crypto';
import { Luggage } from '../../files/luggage.js';
import { encodeValue } from '../../model/copying/msgpack.js';
import { ClusterError, messageOf } from '../../model/errors.js';
import { Connection, warn } from '../../nats/connection.js';
import { PATIENCES_TO_GIVE_UP, patienceMsOf, readNatsOptions, type NatsOptions } from '../../nats/options.js';
import { callRoll } from '../../nats/roll-call.js';
import { Shelf } from '../../nats/shelf.js';
import { ownVersion } from '../../nats/version.js';
import { Vigil } from '../../nats/vigil.js';
import type { Design } from '../design.js';
import type { Outcome, Replication, Runner } from '../replication.js';
import { CALLS, namesOf, type Call, type Job, type Word } from './protocol.js';
import { WorkQueue } from './work-queue.js';

const CAPACITY = 4096;
const BEATS_PER_INSPECTION = 10;
// What a vigil listens for: any worker, and one that has a job.
const WORKERS = 'workers';
const WORK = 'work';
/** A lost job comes round after one patience. If idle workers have none after this many, the queue is made anew. */
const PATIENCES_TO_STALL = 3;
const MOST_STALLS = 3;

interface OpenJob {
  readonly job: Job;
  /** As far as is known. */
  isQueued: boolean;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: Error) => void;
}

/** Runs replications on the worker processes of a cluster. A job may be done twice, but only its first outcome counts. */
export class QueueRunner implements Runner {
  readonly capacity = CAPACITY;
  private readonly sweep = randomUUID();
  private readonly queue: WorkQueue;
  private readonly shelf: Shelf;
  private readonly open = new Map<number, OpenJob>();
  private vigil: Vigil<string> | undefined = undefined;
  private jobs = 0;
  private beats = 0;
  private isInspecting = false;
  private isWaitingForWorkers = false;
  /** The failures of the queue in a row, while the server was there. */
  private failedInspections = 0;
  /** Since the latest outcome. */
  private stalls = 0;
  private ending: Error | undefined = undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly luggage: Luggage,
    private readonly patienceMs: number,
    mostAtATime: number,
  ) {
    this.queue = new WorkQueue(connection, this.sweep, patienceMs, mostAtATime);
    this.shelf = new Shelf(connection, namesOf(this.sweep).files);
  }

  /** All that needs no server, and runs none of the model's code. */
  static async pack(design: Design): Promise<Luggage> {
    const luggage = new Luggage();
    luggage.nameOf(design.path);
    luggage.withNames(design.options);
    for (const { name, values } of design.axes) {
      for (const value of values) luggage.namesOfParams(design.path, { [name]: value });
    }
    await luggage.pack();
    // It is slow the first time.
    ownVersion();
    return luggage;
  }

  static async start(
    luggage: Luggage,
    given: NatsOptions,
    mostAtATime = CAPACITY,
    signal?: AbortSignal,
  ): Promise<QueueRunner> {
    const options = readNatsOptions(given);
    const runner = new QueueRunner(
      await Connection.open(options, 'sweep'),
      luggage,
      patienceMsOf(options),
      mostAtATime,
    );
    try {
      await runner.begin();
      // The workers need not wait for it, since it only tells the user if there are none.
      callRoll(runner.connection, signal).catch((error: Error) => runner.fail(error));
      return runner;
    } catch (error) {
      await runner.close();
      throw error;
    }
  }

  run({ path, params, until, options }: Replication): Promise<Outcome> {
    const { luggage } = this;
    const named = {
      path: luggage.nameOf(path),
      options: luggage.withNames(options),
      namesOfParams: luggage.namesOfParams(path, params),
    };
    return new Promise((resolve, reject) => {
      if (this.ending !== undefined) throw this.ending;
      const entry = { job: { ...named, params, until, number: this.jobs++ }, isQueued: true, resolve, reject };
      this.open.set(entry.job.number, entry);
      this.queue.add(entry.job).catch(() => (entry.isQueued = false));
    });
  }

  async close(): Promise<void> {
    this.ending ??= new Error('The sweep is over');
    this.vigil?.end();
    this.call(true);
    if (this.vigil !== undefined) await Promise.all([this.queue.remove(), this.shelf.remove()]);
    await this.connection.close();
  }

  private async begin(): Promise<void> {
    const { connection } = this;
    connection.subscribe<Word>(namesOf(this.sweep).results, (word, reply) => this.receive(word, reply));
    try {
      await this.restock();
    } catch (error) {
      throw new ClusterError(`JetStream at ${connection.place} does not take the sweep: ${messageOf(error)}`);
    }
    this.vigil = new Vigil(connection, this.patienceMs, () => this.beat());
    for (const party of [WORKERS, WORK]) this.vigil.hear(party);
    void connection.refusal.then((error) => this.fail(error));
    this.call(false);
  }

  private async restock(): Promise<void> {
    await Promise.all([this.shelf.put(encodeValue(this.luggage.files).slice()), this.queue.create()]);
  }

  /** The worker acknowledges its job only after this reply. */
  private receive({ number = -1, outcome, underWay = [] }: Word, reply: string | undefined): void {
    this.vigil?.hear(WORKERS);
    this.isWaitingForWorkers = false;
    if (outcome !== undefined || underWay.length > 0) this.vigil?.hear(WORK);
    if (outcome !== undefined) {
      this.stalls = 0;
      this.open.get(number)?.resolve(outcome);
      this.open.delete(number);
    }
    const settled = underWay.filter((each) => !this.open.has(each));
    if (settled.length > 0) this.call(false, settled);
    if (reply !== undefined) this.connection.publish(reply, true);
  }

  private beat(): void {
    const { connection } = this;
    const vigil = this.vigil as Vigil<string>;
    const nobody = `No worker is left on the NATS server at ${connection.place}`;
    if (vigil.isHopeless) this.fail(new ClusterError(`The NATS server at ${connection.place} has not come back`));
    if (vigil.isSilent(WORKERS, PATIENCES_TO_GIVE_UP)) this.fail(new ClusterError(nobody));
    if (vigil.isSilent(WORKERS) && !this.isWaitingForWorkers) warn(`${nobody}. Waiting for one.`);
    this.isWaitingForWorkers = vigil.isSilent(WORKERS);
    if (this.isWaitingForWorkers) vigil.hear(WORK);
    this.call(false);
    if (++this.beats % BEATS_PER_INSPECTION === 0 && connection.isUp && !this.isInspecting) void this.inspect();
  }

  /** Puts back whatever the server has lost, or has never had. */
  private async inspect(): Promise<void> {
    this.isInspecting = true;
    try {
      const earlier = [...this.open.values()];
      if (this.vigil?.isSilent(WORK, PATIENCES_TO_STALL) === true) await this.discardQueue();
      const count = await this.queue.count();
      if (this.ending !== undefined) return;
      if (count === undefined) await this.restock();
      for (const entry of earlier) entry.isQueued &&= count !== undefined && count > 0;
      for (const entry of earlier.filter(({ job, isQueued }) => !isQueued && this.open.has(job.number))) {
        await this.queue.add(entry.job);
        entry.isQueued = true;
      }
      this.failedInspections = 0;
    } catch (error) {
      if (this.connection.isUp && ++this.failedInspections > PATIENCES_TO_GIVE_UP) {
        this.fail(new ClusterError(`The work queue at ${this.connection.place} keeps failing: ${messageOf(error)}`));
      }
    } finally {
      this.isInspecting = false;
    }
  }

  /** A server that has crashed may count jobs that it will never deliver. */
  private async discardQueue(): Promise<void> {
    this.vigil?.hear(WORK);
    if (++this.stalls <= MOST_STALLS) return this.queue.remove();
    this.fail(new ClusterError(`The work queue at ${this.connection.place} gives the workers no job`));
  }

  private call(isOver: boolean, settled: readonly number[] = []): void {
    const call: Call = { sweep: this.sweep, version: ownVersion(), patienceMs: this.patienceMs, isOver, settled };
    this.connection.publish(CALLS, call);
  }

  private fail(error: Error): void {
    this.ending ??= error;
    for (const { reject } of this.open.values()) reject(error);
    this.open.clear();
  }
}
