import { Piscina } from 'piscina';
import { range } from '../../../native-free/columns.js';
import { breakBarrier } from '../../../native-free/threads/barrier.js';
import { explained } from '../../core/errors.js';
import { print, type Printed } from '../../files/writing/printing.js';
import type { Plan } from '../plan.js';
import { ConsoleRelay } from '../transport/console-relay.js';
import type { Answer, Call } from './calls.js';
import { Gatherer } from './gatherer.js';
import { RemotePool } from './remote-pool.js';
import type { ThreadTask } from './thread-main.js';

const GRACE_MS = 1000;

export interface ThreadOptions {
  /** Those of the plan's threads that are in this process. The default is all. */
  readonly threads?: readonly number[];
  readonly onPrinted?: (printed: Printed) => void;
}

/** Partitions on threads of this process. Idle threads do not keep the process alive. */
export class ThreadPool extends RemotePool {
  private readonly threads: readonly number[];
  /** Each has exactly one thread, since a call must reach a particular partition. */
  private readonly piscinas: readonly Piscina<ThreadTask, Answer>[];
  private readonly relays: readonly ConsoleRelay[];
  private readonly gatherer = new Gatherer(GRACE_MS);
  /** Rejects when the pool is closed or loses a thread. */
  private readonly ended: Promise<never>;
  private end!: (reason: Error) => void;
  private closing: Promise<unknown> | undefined = undefined;

  /** `entry` is the loader's `threadEntry`. */
  constructor(
    plan: Plan,
    entry: URL,
    { threads = [...range(0, plan.threads)], onPrinted = print }: ThreadOptions = {},
  ) {
    super(plan);
    this.threads = threads;
    this.ended = new Promise((_, reject) => (this.end = reject));
    this.ended.catch(() => undefined);
    this.relays = threads.map(() => new ConsoleRelay(onPrinted));
    const options = {
      filename: entry.href,
      minThreads: 1,
      maxThreads: 1,
      atomics: 'disabled',
      recordTiming: false,
    } as const;
    this.piscinas = threads.map((_, index) =>
      new Piscina<ThreadTask, Answer>(options).on('error', (error) => this.fail(index, error)),
    );
  }

  get resources(): RemotePool['resources'] {
    return { threads: this.plan.threads };
  }

  async load(): Promise<void> {
    await this.gatherer.gather('load', this.sendLoad());
  }

  /** This and `sendCall` give each thread's own answer, which a machine of a cluster passes on as it comes. */
  sendLoad(): Promise<Answer>[] {
    const { plan, relays } = this;
    return this.threads.map((thread, index) =>
      this.send(index, { method: 'load', plan, thread, console: relays[index].farEnd }),
    );
  }

  sendCall(call: Call, isForFirst: boolean): Promise<Answer>[] {
    return this.threads.slice(0, isForFirst ? 1 : undefined).map((_, index) => this.send(index, call));
  }

  async close(reason: Error): Promise<void> {
    this.end(reason);
    breakBarrier(this.plan.memory.barrier);
    await (this.closing ??= Promise.allSettled(this.piscinas.map((piscina) => piscina.destroy())));
  }

  protected call(call: Call, isForFirst: boolean): Promise<unknown[]> {
    return this.gatherer.gather(call.method, this.sendCall(call, isForFirst));
  }

  private async send(index: number, task: ThreadTask): Promise<Answer> {
    if (this.closing !== undefined) return this.ended;
    try {
      return await this.piscinas[index].run(task, { transferList: task.method === 'load' ? [task.console] : [] });
    } catch (error) {
      if (error instanceof Error && error.name === 'DataCloneError') throw error;
      this.fail(index, error);
      return this.ended;
    } finally {
      for (const relay of this.relays) relay.flush();
    }
  }

  private fail(index: number, error: unknown): void {
    void this.close(explained(`Worker thread ${this.threads[index]} died`, error));
  }
}
