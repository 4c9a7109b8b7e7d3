import { unpackFailure, type Failure } from '../transport/failure.js';
import type { Answer, Method } from './calls.js';

/** Collects the answers of several threads to one call. Of several failures, it throws the one that one core would meet. */
export class Gatherer {
  /** A thread that has once failed to answer in time may never answer again. */
  private hasStuckThread = false;

  /** After one thread fails, the others get `graceMs` to finish the step, in which an earlier model may fail too. */
  constructor(private readonly graceMs: number) {}

  async gather(method: Method | 'load', calls: readonly Promise<Answer>[]): Promise<unknown[]> {
    const failures: Failure[] = [];
    const results: unknown[] = [];
    let timer: NodeJS.Timeout | undefined;
    await new Promise((resolve, reject) => {
      if (this.hasStuckThread && method === 'eventsBeforeFailure') timer = setTimeout(resolve, this.graceMs);
      const noted = calls.map(async (call, thread) => {
        const answer = await call;
        if ('result' in answer) return void (results[thread] = answer.result);
        failures.push(answer.failure);
        timer ??= setTimeout(() => resolve((this.hasStuckThread = true)), this.graceMs);
      });
      Promise.all(noted).then(resolve, reject);
    }).finally(() => clearTimeout(timer));
    if (failures.length > 0) {
      throw unpackFailure(failures.reduce((first, other) => (other.rank < first.rank ? other : first)));
    }
    // This drops the holes of threads that have not answered.
    return results.filter(() => true);
  }
}
