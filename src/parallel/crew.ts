import { Piscina } from 'piscina';
import { breakBarrier } from '../../native-free/barrier.js';
import { explained } from '../model/errors.js';
import { ConsoleRelay } from './console-relay.js';
import { unpackFailure, type Failure } from './failure.js';
import type { Host } from './host.js';
import type { Plan } from './plan.js';
import type { Answer, Task, Verb } from './thread.js';

/** After one thread fails, the others get this long to finish the step, in which an earlier model may fail too. */
const GRACE_MS = 1000;

type Result<Name extends Verb> = Awaited<ReturnType<Host[Name]>>;

/** The threads of one parallel run, as seen from the main thread. Idle threads do not keep the process alive. */
export class Crew {
  private readonly pools: readonly Piscina<Task, Answer>[];
  private readonly relays: readonly ConsoleRelay[];
  /** Rejects when the crew is dismissed or loses a thread. */
  private readonly ended: Promise<never>;
  private end!: (reason: Error) => void;
  /** A thread that has failed to answer in time may never do so again. */
  private hasStraggler = false;
  private dismissal: Promise<unknown> | undefined = undefined;

  constructor(
    public plan: Plan,
    { isMuted = false } = {},
  ) {
    this.ended = new Promise((_, reject) => (this.end = reject));
    this.ended.catch(() => undefined);
    this.relays = Array.from({ length: plan.threads }, () => new ConsoleRelay(isMuted));
    const filename = new URL('./thread.js', import.meta.url).href;
    this.pools = Array.from({ length: plan.threads }, (_, thread) => {
      const pool = new Piscina<Task, Answer>({
        filename,
        minThreads: 1,
        maxThreads: 1,
        atomics: 'disabled',
        recordTiming: false,
      });
      return pool.on('error', (error) => this.lose(thread, error));
    });
  }

  async load(): Promise<void> {
    await this.gather(
      this.relays.map(({ farEnd }, thread) =>
        this.send(thread, { verb: 'load', plan: this.plan, thread, console: farEnd }),
      ),
    );
  }

  /** Calls a method of every thread's host. */
  async all<Name extends Verb>(verb: Name, ...args: Parameters<Host[Name]>): Promise<Result<Name>[]> {
    return (await this.gather(
      this.pools.map((_, thread) => this.send(thread, { verb, args })),
      verb === 'salvage',
    )) as Result<Name>[];
  }

  async first<Name extends Verb>(verb: Name, ...args: Parameters<Host[Name]>): Promise<Result<Name>> {
    return (await this.gather([this.send(0, { verb, args })]))[0] as Result<Name>;
  }

  /** Ends all threads, whatever they are doing. Calls in progress, and later ones, fail with `reason`. */
  async dismiss(reason: Error): Promise<void> {
    this.end(reason);
    breakBarrier(this.plan.memory.barrier);
    await (this.dismissal ??= Promise.allSettled(this.pools.map((pool) => pool.destroy())));
  }

  private send(thread: number, task: Task): Promise<Answer> {
    if (this.dismissal !== undefined) return this.ended;
    return new Promise((resolve, reject) => {
      // Racing with `ended` would leave a reaction on it for every call ever made.
      this.pools[thread]
        .run(task, { transferList: task.verb === 'load' ? [task.console] : [] })
        .then(resolve, (error: unknown) => {
          if (error instanceof Error && error.name === 'DataCloneError') return reject(error);
          this.lose(thread, error);
          this.ended.catch(reject);
        });
    });
  }

  private lose(thread: number, error: unknown): void {
    void this.dismiss(explained(`Worker thread ${thread} died`, error));
  }

  private async gather(calls: readonly Promise<Answer>[], mayBeCut = false): Promise<unknown[]> {
    const failures: Failure[] = [];
    const results: unknown[] = [];
    let timer: NodeJS.Timeout | undefined;
    await new Promise((resolve, reject) => {
      if (this.hasStraggler && mayBeCut) timer = setTimeout(resolve, GRACE_MS);
      const noted = calls.map(async (call, thread) => {
        const answer = await call;
        if ('result' in answer) return void (results[thread] = answer.result);
        failures.push(answer.failure);
        timer ??= setTimeout(() => resolve((this.hasStraggler = true)), GRACE_MS);
      });
      Promise.all(noted).then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      for (const relay of this.relays) relay.flush();
    });
    if (failures.length > 0) {
      throw unpackFailure(failures.reduce((first, other) => (other.rank < first.rank ? other : first)));
    }
    return results.filter(() => true);
  }
}
