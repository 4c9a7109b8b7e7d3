import { setTimeout as sleep } from 'node:timers/promises';
import { encode } from '@msgpack/msgpack';
import { jetstream, type Consumer, type JsMsg } from '@nats-io/jetstream';
import { Locker, type PackedFiles } from '../../files/luggage.js';
import { decodeValue } from '../../model/copying/msgpack.js';
import { messageOf } from '../../model/errors.js';
import type { Connection } from '../../nats/connection.js';
import { Shelf } from '../../nats/shelf.js';
import { Vigil } from '../../nats/vigil.js';
import type { Outcome } from '../replication.js';
import type { Hand } from './hand.js';
import { namesOf, STREAM, type Call, type Job, type Word } from './protocol.js';
import type { Reserve } from './reserve.js';

const SUBMITTER = 'submitter';
/** The least that the client allows. A request that a restart of the server has lost is missed for no longer. */
const PULL_MS = 1000;
const RETRY_MS = 250;
/** A job that takes down not only its hand, but the whole worker or its machine, must not go round for ever. */
const MOST_DELIVERIES = 10;

/** One worker process's part in one sweep. Each of its cores takes the next job from the queue when it is free. */
export class Shift {
  private readonly names: ReturnType<typeof namesOf>;
  private readonly vigil: Vigil<typeof SUBMITTER>;
  /** Those that run, and those whose outcome is on its way. */
  private readonly underWay = new Set<JsMsg>();
  /** The numbers of the jobs that run. */
  private readonly running = new Map<Hand, number>();
  private locker: Locker | undefined = undefined;
  private hands: readonly Hand[] = [];
  private ending: Promise<void> | undefined = undefined;

  constructor(
    private readonly connection: Connection,
    { sweep, patienceMs }: Call,
    private readonly reserve: Reserve,
    private readonly onEnd: (reason: string) => void,
  ) {
    this.names = namesOf(sweep);
    this.vigil = new Vigil(connection, patienceMs, () => this.beat());
    this.vigil.hear(SUBMITTER);
    this.begin().catch((error: unknown) => this.end(`it cannot be taken up: ${messageOf(error)}`));
  }

  get busy(): number {
    return this.running.size;
  }

  hear({ isOver, settled }: Call): void {
    this.vigil.hear(SUBMITTER);
    for (const [hand, number] of this.running) if (settled.includes(number)) void hand.drop();
    if (isOver) void this.end('its submitter has ended it');
  }

  end(reason: string): Promise<void> {
    return (this.ending ??= this.clearUp(reason));
  }

  /** The jobs go back to the queue at once. */
  private async clearUp(reason: string): Promise<void> {
    this.vigil.end();
    this.forEachJob((message) => message.nak());
    await this.reserve.release(this.hands);
    this.locker?.empty();
    this.onEnd(reason);
  }

  /** A job may take as long as it likes, so long as its process says that it is still at it. */
  private beat(): void {
    if (this.vigil.isHopeless) return void this.end('the server has not come back');
    if (this.vigil.isSilent(SUBMITTER)) return void this.end('its submitter has gone silent');
    if (this.hands.length > 0) this.tellJobs();
    this.forEachJob((message) => message.working());
  }

  private tellJobs(): void {
    this.connection.publish(this.names.results, { underWay: [...this.running.values()] } satisfies Word);
  }

  private forEachJob(tell: (message: JsMsg) => void): void {
    if (this.connection.isUp && !this.connection.client.isClosed()) this.underWay.forEach(tell);
  }

  private async begin(): Promise<void> {
    const [files, consumer] = await Promise.all([
      this.persist(() => new Shelf(this.connection, this.names.files).get()),
      this.persist(() => jetstream(this.connection.client).consumers.get(STREAM, this.names.consumer)),
    ]);
    if (files === undefined || consumer === undefined || this.ending !== undefined) return;
    const locker = (this.locker = new Locker());
    locker.store(decodeValue(new Uint8Array(files)) as PackedFiles);
    this.hands = this.reserve.take();
    await Promise.all(this.hands.map((hand) => this.work(consumer, hand, locker)));
  }

  private async work(consumer: Consumer, hand: Hand, locker: Locker): Promise<void> {
    while (this.ending === undefined) {
      const message = await this.persist(() => consumer.next({ expires: PULL_MS }));
      if (message === undefined || message === null) continue;
      if (this.ending !== undefined) return message.nak();
      this.underWay.add(message);
      const job = decodeValue(new Uint8Array(message.data)) as Job;
      this.running.set(hand, job.number);
      // If it kills this worker before the next beat, the queue must not seem stalled: a new one would count from 1 again.
      if (message.info.deliveryCount > 1) this.tellJobs();
      const outcome =
        message.info.deliveryCount > MOST_DELIVERIES
          ? { error: `${MOST_DELIVERIES} worker processes in a row were lost while they ran it` }
          : await runJob(job, hand, locker);
      this.running.delete(hand);
      // The core need not wait for the submitter's answer.
      void this.conclude(message, job.number, outcome);
    }
  }

  /** Without an outcome, the job was dropped, since another worker has done it or the shift is over. */
  private async conclude(message: JsMsg, number: number, outcome: Outcome | undefined): Promise<void> {
    if (outcome !== undefined) await this.persist(() => this.report(number, outcome));
    this.underWay.delete(message);
    if (this.ending === undefined && !this.connection.client.isClosed()) message.ack();
  }

  private report(number: number, outcome: Outcome): Promise<unknown> {
    const { client, mostBytes } = this.connection;
    const whole = encode({ number, outcome } satisfies Word);
    const error = `Its outcome has ${whole.length} bytes, and the server's max_payload is ${mostBytes}`;
    const bytes = whole.length <= mostBytes ? whole : encode({ number, outcome: { error } } satisfies Word);
    return client.request(this.names.results, bytes, { timeout: PULL_MS });
  }

  /** Tries until it works, or gives nothing once the shift is over. The submitter mends whatever the server has lost. */
  private async persist<Result>(action: () => Promise<Result>): Promise<Result | undefined> {
    while (this.ending === undefined) {
      try {
        if (this.connection.isUp) return await action();
      } catch {
        // The vigil ends it, if it goes on for too long.
      }
      await sleep(RETRY_MS);
    }
    return undefined;
  }
}

async function runJob(
  { path, params, namesOfParams, until, options }: Job,
  hand: Hand,
  locker: Locker,
): Promise<Outcome | undefined> {
  const outcome = await hand.run({
    ...{ path: locker.pathOf(path), until, options: locker.withPaths(options) },
    params: { ...params, ...locker.pathsOfParams(namesOfParams) },
  });
  if (outcome === undefined) return undefined;
  if ('error' in outcome) return { error: locker.retell(outcome.error) };
  return { ...outcome, warnings: outcome.warnings.map((warning) => locker.retell(warning)) };
}
