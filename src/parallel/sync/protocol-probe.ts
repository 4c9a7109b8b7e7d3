import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { Plan, PlanOptions } from '../api/plan.js';
import type { ParallelReport } from '../api/report.js';
import { createSharedMemory } from '../transport/shared-memory.js';
import { ThreadPool } from '../workers/thread-pool.js';
import type { Verdict } from './trial.js';

export type Choice = Pick<ParallelReport['parallel'], 'sync' | 'syncReason'>;

const PATIENCE_MS = 3000;
const ON_ONE_THREAD: Choice = { sync: 'lockstep', syncReason: 'one thread has nothing to gain by optimism' };
const TOO_SLOW: Verdict = { sync: 'optimistic', syncReason: 'a step took seconds in a short trial' };
const BROKEN: Verdict = { sync: 'lockstep', syncReason: 'a short trial did not finish' };

/**
 * Makes the trial runs on a thread of its own. On a worker's, it would leave traces in the model's variables, and V8 would
 * no longer specialize the kernel on its arrays.
 */
export class ProtocolProbe {
  private pool: ThreadPool | undefined = undefined;

  /** Picks the protocol unless the options do, and measures what the allocator `dynamic` needs. */
  async explore(plan: Plan, options: PlanOptions): Promise<{ choice: Choice; book?: ActivityTotals }> {
    const { cluster, sync = cluster === undefined ? undefined : 'optimistic' } = options;
    const [judges, measures] = [sync === undefined && plan.threads > 1, plan.placement.allocator === 'dynamic'];
    const found = judges || measures ? await this.makeTrials(plan, judges, measures) : undefined;
    return { choice: (judges ? found?.verdict : sync && { sync }) ?? ON_ONE_THREAD, book: found?.book };
  }

  async dismiss(): Promise<void> {
    await this.pool?.dismiss(new Error('The trial is over'));
  }

  /** Never rejects: whatever stops a trial will stop the workers too, if it matters. */
  private async makeTrials(
    plan: Plan,
    judges: boolean,
    measures: boolean,
  ): Promise<{ verdict: Verdict; book?: ActivityTotals }> {
    const alone = { ...plan, threads: 1, memory: createSharedMemory(0, 1) };
    const pool = (this.pool = new ThreadPool(alone, { onPrinted: () => undefined }));
    const found: { verdict: Verdict; book?: ActivityTotals } = { verdict: TOO_SLOW };
    const trials = async (): Promise<void> => {
      if (judges) found.verdict = await pool.first('judge');
      if (measures) found.book = await pool.first('measure');
    };
    let timer: NodeJS.Timeout | undefined;
    try {
      await pool.load();
      await Promise.race([trials(), new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)))]);
      return found;
    } catch {
      return { verdict: BROKEN };
    } finally {
      clearTimeout(timer);
      await this.dismiss();
    }
  }
}
