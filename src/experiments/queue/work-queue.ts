import {
  AckPolicy,
  jetstream,
  jetstreamManager,
  RetentionPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { encodeValue } from '../../model/copying/msgpack.js';
import { briefly, type Connection } from '../../nats/connection.js';
import { LIFETIME_MS } from '../../nats/shelf.js';
import { ALL_WORK, namesOf, STREAM, type Job } from './protocol.js';

const MISSING: readonly number[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];

/** One sweep's part of the work queue in JetStream, for its submitter. */
export class WorkQueue {
  private readonly names: ReturnType<typeof namesOf>;

  constructor(
    private readonly connection: Connection,
    sweep: string,
    private readonly patienceMs: number,
    private readonly mostAtATime: number,
  ) {
    this.names = namesOf(sweep);
  }

  /** A job goes to another worker if its own has said nothing of it for the patience. */
  async create(): Promise<void> {
    const { names } = this;
    const manager = await jetstreamManager(this.connection.client);
    const lifetime = nanos(LIFETIME_MS);
    await manager.streams.info(STREAM).catch(() =>
      manager.streams.add({
        name: STREAM,
        subjects: [ALL_WORK],
        retention: RetentionPolicy.Workqueue,
        max_age: lifetime,
      }),
    );
    await manager.consumers.add(STREAM, {
      ...{ durable_name: names.consumer, filter_subject: names.work, inactive_threshold: lifetime },
      ...{ ack_policy: AckPolicy.Explicit, ack_wait: nanos(this.patienceMs), max_ack_pending: this.mostAtATime },
      max_waiting: 1 << 16,
    });
  }

  async add(job: Job): Promise<void> {
    await jetstream(this.connection.client).publish(this.names.work, encodeValue(job).slice());
  }

  /** The jobs that wait or are under way; or nothing, if the server has lost the queue. */
  async count(): Promise<number | undefined> {
    try {
      const manager = await jetstreamManager(this.connection.client, { checkAPI: false });
      const { num_pending: waiting, num_ack_pending: underWay } = await manager.consumers.info(
        STREAM,
        this.names.consumer,
      );
      return waiting + underWay;
    } catch (error) {
      if (error instanceof JetStreamApiError && MISSING.includes(error.code)) return undefined;
      throw error;
    }
  }

  async remove(): Promise<void> {
    const remove = async (): Promise<void> => {
      const manager = await jetstreamManager(this.connection.client, { checkAPI: false });
      await manager.consumers.delete(STREAM, this.names.consumer);
      await manager.streams.purge(STREAM, { filter: this.names.work });
    };
    if (this.connection.isUp) await briefly(remove());
  }
}
