import { encodeValue } from '../../core/copying/msgpack.js';
import { explaining, ModelError } from '../../core/errors.js';
import type { Progress } from '../../simulation/api/report.js';
import type { Sync } from '../../simulation/options/protocols.js';
import type { SentValue } from '../../simulation/partition/messages.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import { createProxy, type Calls, type WorkerPool } from '../../simulation/partition/worker-pool.js';
import type { Plan } from '../plan.js';
import type { ParallelReport } from '../report.js';
import { CLOCK, LINE, SAFE_TIME, TRANSITIONS, WORKER_TIME } from '../transport/shared-memory.js';
import { THREAD_CALLS, type Call } from './calls.js';
import type { ModelFacts, ThreadPartition } from './thread-partition.js';

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Partitions on other threads, in this process or on a cluster, as the controlling thread sees them. */
export abstract class RemotePool implements WorkerPool<ThreadPartition> {
  readonly all: Calls<ThreadPartition, 'all'> = createProxy(THREAD_CALLS, (method, args) =>
    method === 'advance' ? this.advance(args[0] as Segment) : this.call({ method, args }, false),
  );
  readonly first: Calls<ThreadPartition, 'first'> = createProxy(
    THREAD_CALLS,
    async (method, args) => (await this.call({ method, args }, true))[0],
  );

  constructor(public plan: Plan) {}

  /** What the report says of the threads and the machines. */
  abstract get resources(): Pick<ParallelReport['parallel'], 'threads' | 'machines' | 'recoveries'>;

  /** Has every thread load the model file and make its partition. */
  abstract load(): Promise<void>;

  /** Ends all threads, whatever they are doing. Calls in progress, and later ones, fail with `reason`. */
  abstract close(reason: Error): Promise<void>;

  /** Learns of the model from the threads, and checks that they have all built the same one. */
  async describe(): Promise<ModelFacts> {
    const [first, ...others] = await this.all.describe();
    if (others.every(({ structure }) => structure === first.structure)) return first;
    throw new ModelError(
      `${this.plan.path} built different models on different threads. Building must not use Math.random or the date`,
    );
  }

  /** Sets the plan and the protocol for the next start. */
  async adopt(plan: Plan, sync: Sync): Promise<void> {
    const withSync = { ...plan, options: { ...plan.options, sync } };
    await this.all.adopt(withSync);
    this.plan = withSync;
  }

  pause(): void {
    Atomics.store(this.plan.memory.pause, 0, 1);
  }

  pack(value: unknown): SentValue {
    return { bytes: explaining('The value cannot go to a worker', () => encodeValue(value)) };
  }

  /** How far optimistic workers have speculated. It may be read while the threads run. */
  clocks(): { gvt: number; times: number[] } {
    const { memory, workers } = this.plan;
    const read = (entry: number): number[] =>
      Array.from({ length: workers }, (_, worker) => memory.clocks[LINE * worker + entry]);
    return { gvt: Math.min(...read(SAFE_TIME)), times: read(WORKER_TIME) };
  }

  /** It may be read while the threads run. */
  progress(): Progress {
    const { statusLines } = this.plan.memory;
    const progress = { time: 0, transitions: 0 };
    for (let line = 0; line < statusLines.length; line += LINE) {
      progress.time = Math.max(progress.time, statusLines[line + CLOCK]);
      progress.transitions += statusLines[line + TRANSITIONS];
    }
    return progress;
  }

  protected abstract call(call: Call, isForFirst: boolean): Promise<unknown[]>;

  /** The threads are too busy to watch the time, so a timer here asks them to pause. */
  private advance(segment: Segment): Promise<unknown[]> {
    const { sliceMs } = segment;
    Atomics.store(this.plan.memory.pause, 0, 0);
    const timer = sliceMs < LONGEST_TIMER_MS ? setTimeout(() => this.pause(), Math.max(0, sliceMs)) : undefined;
    return this.call({ method: 'advance', args: [segment] }, false).finally(() => clearTimeout(timer));
  }
}
