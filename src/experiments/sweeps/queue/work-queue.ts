import { randomUUID } from 'node:crypto';
import { AckPolicy, jetstream, RetentionPolicy } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { encodeValue } from '../../../core/copying/msgpack.js';
import { bestEffort, type Connection } from '../../../nats/connection.js';
import { Pipeline } from '../../../nats/jetstream/pipeline.js';
import { ELECTION_MS, isMissing, isUnavailable, retry } from '../../../nats/jetstream/retry.js';
import { LIFETIME_MS, managerOf, openStream } from '../../../nats/jetstream/streams.js';
import type { Job, QueueAddress, QueuedJob } from './protocol.js';

/**
 * The largest job that is queued whole. It fits any `max_payload`, and a worker process may get one for each core at
 * once.
 */
const MOST_JOB_BYTES = 2048;

/**
 * The submitter's handle on the JetStream work queue of one sweep. All sweeps share a stream, in which each has a
 * subject and a consumer of its own. The consumer's `ack_wait` is the length of a lease on a job.
 */
export class WorkQueue {
  address: QueueAddress | undefined = undefined;
  private readonly pipeline = new Pipeline();

  constructor(
    private readonly connection: Connection,
    private readonly timeoutMs: number,
    private readonly mostAtATime: number,
  ) {}

  /** Creates an empty queue, which replaces any earlier one. */
  async create(signal: AbortSignal): Promise<void> {
    const { connection } = this;
    const id = randomUUID();
    const address = await retry(connection, signal, async () => {
      const { name: stream, suffix } = await openStream(connection, (each) => ({
        name: `WARPDEVS_SWEEPS${each}`,
        subjects: [`warpdevs.work${each}.*`],
        retention: RetentionPolicy.Workqueue,
      }));
      const subject = `warpdevs.work${suffix}.${id}`;
      const consumer = `sweep-${id}`;
      const { consumers } = await managerOf(connection);
      // A consumer inherits the number of replicas from its stream.
      await consumers.add(stream, {
        durable_name: consumer,
        filter_subject: subject,
        inactive_threshold: nanos(LIFETIME_MS),
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(this.timeoutMs),
        max_ack_pending: this.mostAtATime,
        max_waiting: 1 << 16,
      });
      return { stream, subject, consumer };
    });
    void this.remove();
    this.address = address;
  }

  async add(job: Job): Promise<void> {
    const whole = encodeValue(job satisfies QueuedJob);
    const bytes = whole.length <= MOST_JOB_BYTES ? whole : encodeValue(job.number satisfies QueuedJob);
    const { connection } = this;
    await this.pipeline.run(bytes.length, async () => {
      if (!connection.isUp) throw new Error('the connection is broken');
      await jetstream(connection.client).publish((this.address as QueueAddress).subject, bytes);
    });
  }

  /**
   * Counts the jobs that are waiting or leased. Returns undefined if the queue is lost, or is still out of reach after
   * the time of an election.
   */
  async count(signal: AbortSignal): Promise<number | undefined> {
    const { connection } = this;
    const { stream, consumer } = this.address as QueueAddress;
    const { consumers } = await managerOf(connection);
    try {
      const info = await retry(connection, signal, () => consumers.info(stream, consumer), ELECTION_MS);
      return info.num_pending + info.num_ack_pending;
    } catch (error) {
      if (connection.isUp && !signal.aborted && (isMissing(error) || isUnavailable(error))) return undefined;
      throw error;
    }
  }

  async remove(): Promise<void> {
    if (this.address === undefined || !this.connection.isUp) return;
    const { stream, subject, consumer } = this.address;
    const { consumers, streams } = await managerOf(this.connection);
    const purge = (): Promise<unknown> => streams.purge(stream, { filter: subject });
    await bestEffort(consumers.delete(stream, consumer).then(purge, purge));
  }
}
