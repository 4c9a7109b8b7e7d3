import { planRun, type PlanOptions } from '../api/plan.js';
import type { Crew } from './remote-pool.js';
import { ThreadCrew } from './thread-pool.js';

/** The NATS client is loaded only for a cluster. */
export async function hireCrew(file: string | URL, options: PlanOptions): Promise<Crew> {
  if (options.cluster === undefined) return new ThreadCrew(planRun(file, options));
  return (await import('../cluster/cluster-pool.js')).ClusterCrew.hire(file, options);
}
