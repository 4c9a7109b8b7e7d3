import type { Crew } from './crew.js';
import { planRun, type PlanOptions } from './plan.js';
import { ThreadCrew } from './thread-crew.js';

/** The NATS client is loaded only for a cluster. */
export async function hireCrew(file: string | URL, options: PlanOptions): Promise<Crew> {
  if (options.cluster === undefined) return new ThreadCrew(planRun(file, options));
  return (await import('./cluster/cluster-crew.js')).ClusterCrew.hire(file, options);
}
