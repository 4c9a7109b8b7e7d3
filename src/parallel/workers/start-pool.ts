import { planRun, type PlanOptions } from '../api/plan.js';
import type { RemotePool } from './remote-pool.js';
import { ThreadPool } from './thread-pool.js';

/** The NATS client is loaded only for a cluster. */
export async function startPool(file: string | URL, options: PlanOptions): Promise<RemotePool> {
  if (options.cluster === undefined) return new ThreadPool(planRun(file, options));
  return (await import('../cluster/cluster-pool.js')).ClusterPool.hire(file, options);
}
