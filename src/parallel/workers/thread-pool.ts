import { Piscina } from 'piscina';
import { breakBarrier } from '../../../native-free/threads/barrier.js';
import { explained } from '../../core/errors.js';
import { print, type Printed } from '../../files/writing/printing.js';
import type { Plan } from '../api/plan.js';
import { ConsoleRelay } from '../transport/console-relay.js';
import { Gatherer, type RemotePool, type Result } from './remote-pool.js';
import type { Answer, Task, Method } from './thread-main.js';
import type { ThreadPartition } from './thread-partition.js';

const GRACE_MS = 1000;

export interface ThreadOptions {
  /** Those of the plan's threads that are in this process. The default is all. */
  readonly threads?: readonly number[];
  readonly onPrinted?: (printed: Printed) => void;
}

/** Threads of this process. Idle ones do not keep it alive. */
export class ThreadPool implements RemotePool {
  readonly threads: readonly number[];
  private readonly pools: readonly Piscina<Task, Answer>[];
  private readonly relays: readonly ConsoleRelay[];
  private readonly gatherer = new Gatherer(GRACE_MS);
  /** Rejects when the crew is dismissed or loses a thread. */
  private readonly ended: Promise<never>;
  private end!: (reason: Error) => void;
  private dismissal: Promise<unknown> | undefined = undefined;

  constructor(
    public plan: Plan,
    { threads = [...Array(plan.threads).keys()], onPrinted = print }: ThreadOptions = {},
  ) {
    this.threads = threads;
    this.ended = new Promise((_, reject) => (this.end = reject));
    this.ended.catch(() => undefined);
    this.relays = threads.map(() => new ConsoleRelay(onPrinted));
    const filename = new URL('./thread-main.js', import.meta.url).href;
    this.pools = threads.map((_, index) => {
      const pool = new Piscina<Task, Answer>({
        filename,
        minThreads: 1,
        maxThreads: 1,
        atomics: 'disabled',
        recordTiming: false,
      });
      return pool.on('error', (error) => this.lose(index, error));
    });
  }

  get whereabouts(): RemotePool['whereabouts'] {
    return { threads: this.plan.threads };
  }

  async load(): Promise<void> {
    await this.gatherer.gather('load', this.askToLoad());
  }

  all<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>[]> {
    return this.gatherer.gather(method, this.ask(method, args, false)) as Promise<Result<Name>[]>;
  }

  async first<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>> {
    return (await this.gatherer.gather(method, this.ask(method, args, true)))[0] as Result<Name>;
  }

  /** By thread. */
  askToLoad(): Promise<Answer>[] {
    const { plan, relays } = this;
    return this.threads.map((thread, index) =>
      this.send(index, { method: 'load', plan, thread, console: relays[index].farEnd }),
    );
  }

  ask(method: Method, args: readonly unknown[], isForFirst: boolean): Promise<Answer>[] {
    return this.threads.slice(0, isForFirst ? 1 : undefined).map((_, index) => this.send(index, { method, args }));
  }

  pause(): void {
    Atomics.store(this.plan.memory.pause, 0, 1);
  }

  async dismiss(reason: Error): Promise<void> {
    this.end(reason);
    breakBarrier(this.plan.memory.barrier);
    await (this.dismissal ??= Promise.allSettled(this.pools.map((pool) => pool.destroy())));
  }

  private async send(index: number, task: Task): Promise<Answer> {
    if (this.dismissal !== undefined) return this.ended;
    try {
      return await this.pools[index].run(task, { transferList: task.method === 'load' ? [task.console] : [] });
    } catch (error) {
      if (error instanceof Error && error.name === 'DataCloneError') throw error;
      this.lose(index, error);
      return this.ended;
    } finally {
      for (const relay of this.relays) relay.flush();
    }
  }

  private lose(index: number, error: unknown): void {
    void this.dismiss(explained(`Worker thread ${this.threads[index]} died`, error));
  }
}
