import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode } from '@msgpack/msgpack';
import { connect, type Msg, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { ClusterError, messageOf } from '../core/errors.js';
import { accessOf } from './access.js';
import type { NatsOptions } from './options.js';
import { createIdentityCheck, hasAddress, offersTls } from './server-identity.js';

const CONNECTING_MS = 4000;
const RECONNECTING_MS = 200;
const PING_INTERVAL_MS = 500;
/** A server from which nothing at all comes for so many intervals hangs. That is well within the default patience. */
const MOST_SILENT_INTERVALS = 10;
const CLOSING_MS = 1000;
/** The messages that are not cut to size must fit. */
const LEAST_PAYLOAD_BYTES = 4096;

export function warn(text: string): void {
  process.stderr.write(`warning: ${text}\n`);
}

/** A connection that comes back by itself. What is published on it arrives at most once, in order, as msgpack. */
export class Connection {
  isUp = true;
  /** Whether a ping is overdue. What others have sent may then be held up as well. */
  isDelayed = false;
  /** Resolves if the server has shut it out, or has refused it a subject. */
  readonly refusal: Promise<ClusterError>;
  private isClosed = false;
  private readonly onDisconnect = new Set<() => void>();

  private constructor(
    readonly client: NatsConnection,
    /** For messages. */
    readonly address: string,
  ) {
    this.refusal = new Promise((resolve) => {
      const refuse = (cause: unknown): void => {
        if (!this.isClosed) resolve(new ClusterError(`The NATS server at ${address} refused: ${messageOf(cause)}`));
      };
      void client.closed().then((error) => refuse(error ?? 'it closed the connection'));
      void this.watchStatus(refuse);
    });
    this.keepPinging();
  }

  static async open(options: NatsOptions, name: string): Promise<Connection> {
    const access = accessOf(options);
    const address = access.servers.join(', ');
    let client;
    try {
      client = await dial(access, name);
    } catch (error) {
      const isUnreachable = /connection refused|timeout/i.test(messageOf(error));
      const advice = isUnreachable ? '. Is one running there, as "nats-server -js"?' : '';
      throw new ClusterError(`Cannot connect to the NATS server at ${address}: ${messageOf(error)}${advice}`);
    }
    const problem =
      client.info?.jetstream === true ? payloadProblemOf(client) : 'has no JetStream. Start it as "nats-server -js"';
    if (problem === undefined) return new Connection(client, address);
    await client.close();
    throw new ClusterError(`The NATS server at ${address} ${problem}`);
  }

  /** Of one message, as the server has it now. It may come back with another limit. */
  get maxPayloadBytes(): number {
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

  /** Fails as soon as the connection breaks, where a request would wait for its timeout. The action's signal tells of its end. */
  async whileUp<Result>(signal: AbortSignal, action: (ended: AbortSignal) => Promise<Result>): Promise<Result> {
    const ended = new AbortController();
    const end = (): void => ended.abort(new Error('the connection is broken'));
    this.onDisconnect.add(end);
    signal.addEventListener('abort', end);
    try {
      return await new Promise((resolve, reject) => {
        ended.signal.addEventListener('abort', () => reject(ended.signal.reason as Error));
        if (this.isUp) action(ended.signal).then(resolve, reject);
        else end();
      });
    } finally {
      this.onDisconnect.delete(end);
      signal.removeEventListener('abort', end);
      end();
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.isUp) await bestEffort(this.client.flush());
    await this.client.close();
  }

  /** The client's own pings would give up on a server whose answer only waits behind other messages. */
  private keepPinging(): void {
    const { client } = this;
    let [isWaiting, messages, silentIntervals] = [false, 0, 0];
    const stopWaiting = (): void => void (isWaiting = this.isDelayed = false);
    const timer = setInterval(() => {
      const { inMsgs } = client.stats();
      this.isDelayed = isWaiting;
      silentIntervals = isWaiting && inMsgs === messages ? silentIntervals + 1 : 0;
      messages = inMsgs;
      if (!this.isUp) return stopWaiting();
      if (silentIntervals === MOST_SILENT_INTERVALS) client.reconnect().catch(() => undefined);
      if (!isWaiting) client.flush().then(stopWaiting, stopWaiting);
      isWaiting = true;
    }, PING_INTERVAL_MS);
    void client.closed().then(() => clearInterval(timer));
  }

  private async watchStatus(refuse: (cause: unknown) => void): Promise<void> {
    for await (const status of this.client.status()) {
      if (status.type === 'error' && /permission/i.test(status.error.message)) refuse(status.error);
      if (this.isClosed || status.type !== (this.isUp ? 'disconnect' : 'reconnect')) continue;
      this.isUp = !this.isUp;
      if (!this.isUp) for (const end of this.onDisconnect) end();
      warn(`The NATS server at ${this.address} ${this.isUp ? 'is back' : 'is gone. Waiting for it'}.`);
      const problem = this.isUp ? payloadProblemOf(this.client) : undefined;
      if (problem !== undefined) refuse(`it now ${problem}`);
    }
  }
}

async function dial(access: ReturnType<typeof accessOf>, name: string): Promise<NatsConnection> {
  const { servers } = access;
  let client: NatsConnection | undefined;
  const mismatches = new Map<string, Error>();
  const noteMismatch = (error: Error): void => {
    const isNew = !mismatches.has(error.message);
    if (client !== undefined && isNew) warn(`The NATS server at ${client.getServer()} is refused: ${error.message}.`);
    mismatches.set(error.message, error);
  };
  const checkServerIdentity = createIdentityCheck(servers, () => client?.getServer(), noteMismatch);
  // The client takes the check only along with a demand for TLS. Without it, an address must not be upgraded later.
  const secure = { ...access.tls, checkServerIdentity };
  const plain = servers.some(hasAddress) ? null : undefined;
  const options: NodeConnectionOptions = {
    ...{ ...access, name: `warpdevs ${name}`, inboxPrefix: 'warpdevs.inbox', timeout: CONNECTING_MS },
    ...{ maxReconnectAttempts: -1, reconnectTimeWait: RECONNECTING_MS, reconnectJitterTLS: RECONNECTING_MS },
    tls: access.tls !== undefined || (await offersTls(servers, CONNECTING_MS)) ? secure : plain,
  };
  try {
    return (client = await connect(options));
  } catch (error) {
    // The client tells only of the last server that it has tried.
    throw [...mismatches.values()].at(0) ?? error;
  }
}

function payloadProblemOf({ info }: NatsConnection): string | undefined {
  if (info === undefined || info.max_payload >= LEAST_PAYLOAD_BYTES) return undefined;
  return `has a max_payload of ${info.max_payload} bytes, and ${LEAST_PAYLOAD_BYTES} are needed`;
}

/** For tidying up, which is not worth a long wait or an error. */
export async function bestEffort(action: Promise<unknown>): Promise<void> {
  await Promise.race([action.catch(() => undefined), sleep(CLOSING_MS, undefined, { ref: false })]);
}
