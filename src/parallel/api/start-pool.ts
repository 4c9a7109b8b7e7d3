import { splitOptions } from '../../simulation/options/settings.js';
import type { FileLoader } from '../file-loader.js';
import type { ParallelOptions } from '../options.js';
import { planRun } from '../plan.js';
import type { RemotePool } from '../workers/remote-pool.js';
import { ThreadPool } from '../workers/thread-pool.js';

/** Starts threads in this process, or finds them on a cluster. The NATS client is loaded only for the latter. */
export async function startPool(file: string | URL, options: ParallelOptions, loader: FileLoader): Promise<RemotePool> {
  const [{ cluster }] = splitOptions(options, 'threads');
  if (cluster === undefined) return new ThreadPool(planRun(file, options, loader), loader.threadEntry);
  return (await import('../cluster/cluster-pool.js')).ClusterPool.connect(file, options, loader);
}
