import { Piscina } from 'piscina';
import { messageOf } from '../../core/errors.js';
import { print } from '../../files/writing/printing.js';
import { ConsoleRelay } from '../../parallel/transport/console-relay.js';
import type { InputFile } from './ledger/input-file.js';
import type { Outcome, Replication, ReplicationRunner, ThreadTask } from './replication.js';

/** Runs replications on threads of this process. Piscina replaces a thread that dies. */
export class ThreadRunner implements ReplicationRunner {
  /** Twice the number of threads. With a replication waiting for each, no thread is idle while a result is saved. */
  readonly capacity: number;
  private readonly pool: Piscina<ThreadTask, Outcome>;
  private isClosed = false;

  /** A replication fails if it would load an edited version of one of the `inputs`. */
  constructor(threads: number, inputs: readonly InputFile[] = []) {
    this.capacity = 2 * threads;
    this.pool = new Piscina({
      filename: new URL('./replication.js', import.meta.url).href,
      name: 'replicate',
      workerData: inputs.filter(({ kind }) => kind !== 'package' && kind !== 'mentioned'),
      minThreads: threads,
      maxThreads: threads,
      // A thread that blocked between tasks would hold back what its model has printed.
      atomics: 'disabled',
      recordTiming: false,
    });
    // This event reports a thread that died while idle, which loses no result.
    this.pool.on('error', () => undefined);
  }

  /**
   * Readies the thread for importing model files. It is meant for a runner with one thread, before its first
   * replication.
   */
  prepare(): void {
    this.pool.run(undefined as never, { name: 'prepare' }).catch(() => undefined);
  }

  async run(replication: Replication): Promise<Outcome> {
    try {
      // A thread may die of something that an earlier replication left behind, so only a second death counts as a
      // failure.
      return await this.runOnce(replication).catch((error: unknown) => {
        if (this.isClosed) throw error;
        return this.runOnce(replication);
      });
    } catch (error) {
      return { error: `Its thread died: ${messageOf(error)}` };
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.pool.destroy();
  }

  private async runOnce(replication: Replication): Promise<Outcome> {
    const relay = new ConsoleRelay(print);
    try {
      return await this.pool.run({ replication, console: relay.farEnd }, { transferList: [relay.farEnd] });
    } finally {
      relay.close();
    }
  }
}
