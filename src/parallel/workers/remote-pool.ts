import type { Plan } from '../api/plan.js';
import type { ParallelReport } from '../api/report.js';
import { unpackFailure, type Failure } from '../transport/failure.js';
import type { Answer, Method } from './thread-main.js';
import type { ThreadPartition } from './thread-partition.js';

export type Result<Name extends Method> = Awaited<ReturnType<ThreadPartition[Name]>>;

/** The threads of one parallel run, here or on a cluster, as seen from the thread that steers it. */
export interface RemotePool {
  plan: Plan;
  /** For the report. */
  readonly whereabouts: Pick<ParallelReport['parallel'], 'threads' | 'machines' | 'recoveries'>;
  load(): Promise<void>;
  /** Calls a method of every thread's host. */
  all<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>[]>;
  first<Name extends Method>(method: Name, ...args: Parameters<ThreadPartition[Name]>): Promise<Result<Name>>;
  /** Asks the leg that is under way to end soon. */
  pause(): void;
  /** Ends all threads, whatever they are doing. Calls in progress, and later ones, fail with `reason`. */
  dismiss(reason: Error): Promise<void>;
}

/** Collects the answers of several threads to one call. */
export class Gatherer {
  /** A thread that has failed to answer in time may never do so again. */
  private hasStraggler = false;

  /** After one thread fails, the others get this long to finish the step, in which an earlier model may fail too. */
  constructor(private readonly graceMs: number) {}

  async gather(method: Method | 'load', calls: readonly Promise<Answer>[]): Promise<unknown[]> {
    const failures: Failure[] = [];
    const results: unknown[] = [];
    let timer: NodeJS.Timeout | undefined;
    await new Promise((resolve, reject) => {
      if (this.hasStraggler && method === 'salvage') timer = setTimeout(resolve, this.graceMs);
      const noted = calls.map(async (call, thread) => {
        const answer = await call;
        if ('result' in answer) return void (results[thread] = answer.result);
        failures.push(answer.failure);
        timer ??= setTimeout(() => resolve((this.hasStraggler = true)), this.graceMs);
      });
      Promise.all(noted).then(resolve, reject);
    }).finally(() => clearTimeout(timer));
    if (failures.length > 0) {
      throw unpackFailure(failures.reduce((first, other) => (other.rank < first.rank ? other : first)));
    }
    return results.filter(() => true);
  }
}
