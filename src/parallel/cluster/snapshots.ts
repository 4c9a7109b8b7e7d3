import { randomUUID } from 'node:crypto';
import { decodeValue, encodeValue } from '../../model/copying/msgpack.js';
import { ClusterError, messageOf } from '../../model/errors.js';
import { warn, type Connection } from '../../nats/connection.js';
import { Shelf } from '../../nats/shelf.js';
import type { Snapshot } from './logbook.js';
import { MachineLost } from './remote-threads.js';

const DEFAULT_INTERVAL_MS = 10_000;
/** Unless the interval is given, they take no more of the time than this. */
const SHARE_OF_THE_TIME = 0.05;

/** The checkpoint that a run goes back to, in JetStream's object store. One that fails costs a warning, and never the run. */
export class Snapshots {
  private readonly shelf: Shelf;
  private dueMs: number;
  private mayExist = false;
  private latestWarning = '';

  constructor(
    connection: Connection,
    private readonly everySeconds: number | undefined,
  ) {
    this.shelf = new Shelf(connection, `checkpoint-${randomUUID()}`);
    this.dueMs = performance.now() + this.intervalAfter(0);
  }

  get dueInMs(): number {
    return this.dueMs - performance.now();
  }

  async save(take: () => Promise<Snapshot>): Promise<void> {
    const startedMs = performance.now();
    try {
      const bytes = encodeValue(await take()).slice();
      this.mayExist = true;
      await this.shelf.put(bytes);
    } catch (error) {
      if (error instanceof MachineLost || error instanceof ClusterError) throw error;
      const warning = `No checkpoint was stored, so a fault would set the run back further: ${messageOf(error)}`;
      if (warning !== this.latestWarning) warn(warning);
      this.latestWarning = warning;
    } finally {
      this.postpone(performance.now() - startedMs);
    }
  }

  postpone(tookMs = 0): void {
    this.dueMs = performance.now() + this.intervalAfter(tookMs);
  }

  async load(): Promise<Snapshot | undefined> {
    try {
      return this.mayExist ? (decodeValue(new Uint8Array(await this.shelf.get())) as Snapshot) : undefined;
    } catch (error) {
      return void warn(`The last checkpoint cannot be read: ${messageOf(error)}.`);
    }
  }

  async remove(): Promise<void> {
    if (this.mayExist) await this.shelf.remove();
  }

  private intervalAfter(tookMs: number): number {
    const { everySeconds } = this;
    return everySeconds === undefined ? Math.max(DEFAULT_INTERVAL_MS, tookMs / SHARE_OF_THE_TIME) : 1000 * everySeconds;
  }
}
