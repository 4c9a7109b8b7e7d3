import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode } from '@msgpack/msgpack';
import { connect, type Msg, type NatsConnection } from '@nats-io/transport-node';
import { ClusterError, messageOf } from '../model/errors.js';
import { accessOf } from './access.js';
import type { NatsOptions } from './options.js';

const CONNECTING_MS = 4000;
const RECONNECTING_MS = 200;
/** A server that hangs is noticed after two pings, which is well within the default patience. */
const PING_INTERVAL_MS = 2000;
const CLOSING_MS = 1000;
/** The messages that are not cut to size must fit. */
const LEAST_PAYLOAD_BYTES = 4096;

export function warn(text: string): void {
  process.stderr.write(`warning: ${text}\n`);
}

/** A connection that comes back by itself. What is published on it arrives at most once, in order, as msgpack. */
export class Connection {
  isUp = true;
  /** Resolves if the server has shut it out, or has refused it a subject. */
  readonly refusal: Promise<ClusterError>;
  private isClosed = false;

  private constructor(
    readonly client: NatsConnection,
    /** For messages. */
    readonly place: string,
  ) {
    this.refusal = new Promise((resolve) => {
      const refuse = (cause: unknown): void => {
        if (!this.isClosed) resolve(new ClusterError(`The NATS server at ${place} refused: ${messageOf(cause)}`));
      };
      void client.closed().then((error) => refuse(error ?? 'it closed the connection'));
      void this.follow(refuse);
    });
  }

  static async open(options: NatsOptions, name: string): Promise<Connection> {
    const access = accessOf(options);
    const place = access.servers.join(', ');
    let client;
    try {
      client = await connect({
        ...{ ...access, name: `warpdevs ${name}`, inboxPrefix: 'warpdevs.inbox', timeout: CONNECTING_MS },
        ...{ maxReconnectAttempts: -1, reconnectTimeWait: RECONNECTING_MS, pingInterval: PING_INTERVAL_MS },
      });
    } catch (error) {
      const advice = /refused|timeout/i.test(messageOf(error)) ? '. Is one running there, as "nats-server -js"?' : '';
      throw new ClusterError(`Cannot connect to the NATS server at ${place}: ${messageOf(error)}${advice}`);
    }
    const flaw = client.info?.jetstream === true ? flawOf(client) : 'has no JetStream. Start it as "nats-server -js"';
    if (flaw === undefined) return new Connection(client, place);
    await client.close();
    throw new ClusterError(`The NATS server at ${place} ${flaw}`);
  }

  /** Of one message, as the server has it now. It may come back with another limit. */
  get mostBytes(): number {
    return Math.max(LEAST_PAYLOAD_BYTES, this.client.info?.max_payload ?? 0);
  }

  /** While the server is away, it is dropped. */
  publish(subject: string, content: unknown, reply?: string): void {
    const bytes = encode(content);
    if (this.isUp && !this.client.isClosed() && bytes.length <= (this.client.info?.max_payload ?? 0)) {
      this.client.publish(subject, bytes, reply === undefined ? undefined : { reply });
    }
  }

  /** Returns what ends it. A message that is not what `receive` expects is dropped. */
  subscribe<Content>(subject: string, receive: (content: Content, reply: string | undefined) => void): () => void {
    const callback = (error: Error | null, { data, reply }: Msg): void => {
      try {
        // The server itself answers, with nothing, if nobody is listening.
        if (error === null && data.length > 0) receive(decode(data) as Content, reply || undefined);
      } catch (thrown) {
        warn(`A message on ${subject} was dropped: ${messageOf(thrown)}`);
      }
    };
    const subscription = this.client.subscribe(subject, { callback });
    return () => subscription.unsubscribe();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.isUp) await briefly(this.client.flush());
    await this.client.close();
  }

  private async follow(refuse: (cause: unknown) => void): Promise<void> {
    for await (const status of this.client.status()) {
      if (status.type === 'error' && /permission/i.test(status.error.message)) refuse(status.error);
      if (this.isClosed || status.type !== (this.isUp ? 'disconnect' : 'reconnect')) continue;
      this.isUp = !this.isUp;
      warn(`The NATS server at ${this.place} ${this.isUp ? 'is back' : 'is gone. Waiting for it'}.`);
      const flaw = this.isUp ? flawOf(this.client) : undefined;
      if (flaw !== undefined) refuse(`it now ${flaw}`);
    }
  }
}

function flawOf({ info }: NatsConnection): string | undefined {
  if (info === undefined || info.max_payload >= LEAST_PAYLOAD_BYTES) return undefined;
  return `has a max_payload of ${info.max_payload} bytes, and ${LEAST_PAYLOAD_BYTES} are needed`;
}

/** For tidying up, which is not worth a long wait or an error. */
export async function briefly(action: Promise<unknown>): Promise<void> {
  await Promise.race([action.catch(() => undefined), sleep(CLOSING_MS, undefined, { ref: false })]);
}
