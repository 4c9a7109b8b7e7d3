import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode } from '@msgpack/msgpack';
import { connect, type Msg, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { ClusterError, messageOf } from '../core/errors.js';
import { accessOf } from './access.js';
import type { NatsOptions } from './options.js';
import { createIdentityCheck, hasAddress, offersTls } from './server-identity.js';

/** The start of every subject for replies. Users grant permissions for it. */
const INBOX_PREFIX = 'warpdevs.inbox';
const CONNECTING_MS = 4000;
const RECONNECTING_MS = 200;
const PING_INTERVAL_MS = 500;
/**
 * After this many ping intervals without any message, the server is taken to hang, and the client reconnects. That
 * takes half of the default timeout for a worker process.
 */
const MOST_SILENT_INTERVALS = 10;
/** How long `bestEffort` waits. */
const CLOSING_MS = 1000;
/** The least `max_payload` that a server may have. Control messages are not cut into fragments, and must fit in it. */
const LEAST_PAYLOAD_BYTES = 4096;

/** A new subject on which to receive replies. */
export function newInbox(): string {
  return `${INBOX_PREFIX}.${randomUUID()}`;
}

/** Prints a warning about the cluster on standard error. */
export function warn(text: string): void {
  process.stderr.write(`warning: ${text}\n`);
}

/**
 * A connection to a NATS server that reconnects by itself. Messages are encoded as msgpack, and arrive in order and at
 * most once: those that are published while the server is away are lost. `ReliableLink` adds the retransmission.
 */
export class Connection {
  /** Whether the client is connected at the moment. */
  isUp = true;
  /** Whether the answer to a ping is overdue. Messages from other processes may then be held up as well. */
  isDelayed = false;
  /** Resolves if the server closes the connection for good, or denies it permission for a subject. */
  readonly refusal: Promise<ClusterError>;
  private isClosed = false;
  private readonly onDisconnect = new Set<() => void>();

  private constructor(
    readonly client: NatsConnection,
    /** The servers as `host:port`, for error messages. */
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

  /**
   * Connects, and checks that the server has JetStream and a large enough `max_payload`. `name` shows in the server's
   * monitoring.
   */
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

  /** The server's present limit on the size of a message. A server may restart with another limit. */
  get maxPayloadBytes(): number {
    return Math.max(LEAST_PAYLOAD_BYTES, this.client.info?.max_payload ?? 0);
  }

  /** Publishes a message, or drops it if the server is away or the message is too large. */
  publish(subject: string, content: unknown, reply?: string): void {
    const bytes = encode(content);
    if (this.isUp && !this.client.isClosed() && bytes.length <= (this.client.info?.max_payload ?? 0)) {
      this.client.publish(subject, bytes, reply === undefined ? undefined : { reply });
    }
  }

  /**
   * Returns a function that unsubscribes. If a message cannot be decoded, or `receive` throws, it is dropped with a
   * warning.
   */
  subscribe<Content>(subject: string, receive: (content: Content, reply: string | undefined) => void): () => void {
    const callback = (error: Error | null, { data, reply }: Msg): void => {
      try {
        // An empty message is the server's own reply that the subject has no subscriber.
        if (error === null && data.length > 0) receive(decode(data) as Content, reply || undefined);
      } catch (thrown) {
        warn(`A message on ${subject} was dropped: ${messageOf(thrown)}`);
      }
    };
    const subscription = this.client.subscribe(subject, { callback });
    return () => subscription.unsubscribe();
  }

  /**
   * Runs a request, and fails as soon as the connection breaks or `signal` aborts, where the request alone would wait
   * for its timeout. The signal that `action` gets is aborted when this call ends for any reason.
   */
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

  /** The error with which a run or a sweep ends if the server stays away. */
  serverLostError(): ClusterError {
    return new ClusterError(`The NATS server at ${this.address} has not come back`);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.isUp) await bestEffort(this.client.flush());
    await this.client.close();
  }

  /**
   * Detects a server that hangs. The client's own pings would also give up on a healthy server whose answer is queued
   * behind other messages, so here any incoming message counts as a sign of life.
   */
  private keepPinging(): void {
    const { client } = this;
    let isWaiting = false;
    let messages = 0;
    let silentIntervals = 0;
    const stopWaiting = (): void => {
      isWaiting = false;
      this.isDelayed = false;
    };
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

  /** Keeps `isUp` up to date, and tells the user when the server goes or returns. */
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

/** Opens the client's connection, with TLS if the user demands it or the server offers it. */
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
  // The client accepts an identity check only in options that also demand TLS. Without the check, a connection to an IP
  // address must never be upgraded to TLS later, and `tls: null` forbids that.
  const secure = { ...access.tls, checkServerIdentity };
  const plain = servers.some(hasAddress) ? null : undefined;
  const options: NodeConnectionOptions = {
    ...access,
    name: `warpdevs ${name}`,
    inboxPrefix: INBOX_PREFIX,
    timeout: CONNECTING_MS,
    maxReconnectAttempts: -1,
    reconnectTimeWait: RECONNECTING_MS,
    reconnectJitterTLS: RECONNECTING_MS,
    tls: access.tls !== undefined || (await offersTls(servers, CONNECTING_MS)) ? secure : plain,
  };
  try {
    return (client = await connect(options));
  } catch (error) {
    // The client reports only the error of the last server that it tried, which may hide a wrong certificate.
    throw [...mismatches.values()].at(0) ?? error;
  }
}

function payloadProblemOf({ info }: NatsConnection): string | undefined {
  if (info === undefined || info.max_payload >= LEAST_PAYLOAD_BYTES) return undefined;
  return `has a max_payload of ${info.max_payload} bytes, and ${LEAST_PAYLOAD_BYTES} are needed`;
}

/** Waits briefly for a clean-up action, and ignores its failure. */
export async function bestEffort(action: Promise<unknown>): Promise<void> {
  await Promise.race([action.catch(() => undefined), sleep(CLOSING_MS, undefined, { ref: false })]);
}
