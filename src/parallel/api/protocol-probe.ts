// Trial runs have a thread of their own. On a worker's thread they would leave traces in the model's variables, and V8
// would no longer specialize the kernel on its arrays.
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { ParallelOptions } from '../options.js';
import type { Plan } from '../plan.js';
import type { ProtocolChoice } from '../report.js';
import { createSharedMemory } from '../transport/shared-memory.js';
import { ThreadPool } from '../workers/thread-pool.js';

const TRIAL_LIMIT_MS = 3000;
const ON_ONE_THREAD: ProtocolChoice = { sync: 'lockstep', syncReason: 'one thread has nothing to gain by optimism' };
const TOO_SLOW: ProtocolChoice = { sync: 'optimistic', syncReason: 'a step took seconds in a short trial' };
const FAILED: ProtocolChoice = { sync: 'lockstep', syncReason: 'a short trial did not finish' };

interface TrialResults {
  choice: ProtocolChoice;
  activity?: ActivityTotals;
}

/**
 * Picks the protocol unless the options do, and measures the activity if the allocator `dynamic` needs that. It never
 * rejects, since whatever stops a trial will stop the workers too, if it matters. `signal` ends a trial early.
 */
export async function probe(
  plan: Plan,
  options: ParallelOptions,
  entry: URL,
  signal: AbortSignal,
): Promise<TrialResults> {
  const { cluster, sync = cluster === undefined ? undefined : 'optimistic' } = options;
  const known = sync !== undefined ? { sync } : plan.threads === 1 ? ON_ONE_THREAD : undefined;
  const measures = plan.options.allocator === 'dynamic';
  if (known !== undefined && !measures) return { choice: known };
  const alone = { ...plan, threads: 1, memory: createSharedMemory(0, 1) };
  const pool = new ThreadPool(alone, entry, { onPrinted: () => undefined });
  const close = (): Promise<void> => pool.close(new Error('The trial is over'));
  signal.addEventListener('abort', () => void close());
  const results: TrialResults = { choice: known ?? TOO_SLOW };
  const runTrials = async (): Promise<void> => {
    if (known === undefined) results.choice = await pool.first.chooseByTrial();
    if (measures) results.activity = await pool.first.measureByTrial();
  };
  let timer: NodeJS.Timeout | undefined;
  try {
    await pool.load();
    await Promise.race([runTrials(), new Promise((resolve) => (timer = setTimeout(resolve, TRIAL_LIMIT_MS)))]);
    return results;
  } catch {
    return { choice: results.choice === TOO_SLOW ? FAILED : results.choice };
  } finally {
    clearTimeout(timer);
    await close();
  }
}
