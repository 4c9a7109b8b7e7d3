import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import { ClusterError, messageOf } from '../../core/errors.js';
import { warn, type Connection } from '../../nats/connection.js';
import { readObject, StoredObject } from '../../nats/jetstream/object-store.js';
import { MachineLost } from './cluster-threads.js';
import type { Snapshot } from './replay-log.js';

const DEFAULT_INTERVAL_MS = 10_000;
/** Unless the user gives the interval, snapshots take no more than this share of the time. */
const SHARE_OF_THE_TIME = 0.05;

/** Keeps a run's latest snapshot in JetStream's object store. A failure to do so costs a warning, and never the run. */
export class Snapshots {
  private readonly storedObject: StoredObject;
  private dueMs: number;
  private latestWarning = '';

  constructor(
    private readonly connection: Connection,
    private readonly everySeconds: number | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.storedObject = new StoredObject(connection);
    this.dueMs = performance.now() + this.intervalAfter(0);
  }

  get dueInMs(): number {
    return this.dueMs - performance.now();
  }

  async save(take: () => Promise<Snapshot>): Promise<void> {
    const startedMs = performance.now();
    try {
      await this.storedObject.put(encodeValue(await take()), this.signal);
      this.postpone(performance.now() - startedMs);
    } catch (error) {
      this.signal.throwIfAborted();
      this.postpone(performance.now() - startedMs);
      if (error instanceof MachineLost || error instanceof ClusterError) throw error;
      const warning = `No checkpoint was stored, so a fault would set the run back further: ${messageOf(error)}`;
      if (warning !== this.latestWarning) warn(warning);
      this.latestWarning = warning;
      // Whatever the interval, a store that fails slowly must leave the run time to go on.
      this.dueMs = Math.max(this.dueMs, performance.now() + (performance.now() - startedMs) / SHARE_OF_THE_TIME);
    }
  }

  postpone(tookMs = 0): void {
    this.dueMs = performance.now() + this.intervalAfter(tookMs);
  }

  async load(): Promise<Snapshot | undefined> {
    const { manifest } = this.storedObject;
    try {
      return manifest && (decodeValue(await readObject(this.connection, manifest, this.signal)) as Snapshot);
    } catch (error) {
      this.signal.throwIfAborted();
      return void warn(`The last checkpoint cannot be read: ${messageOf(error)}.`);
    }
  }

  async remove(): Promise<void> {
    await this.storedObject.remove();
  }

  private intervalAfter(tookMs: number): number {
    const { everySeconds } = this;
    return everySeconds === undefined ? Math.max(DEFAULT_INTERVAL_MS, tookMs / SHARE_OF_THE_TIME) : 1000 * everySeconds;
  }
}
