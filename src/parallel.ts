// The entry point `warpdevs/parallel`. It joins the parallel engine to the loader of model files, which that does not know.
import { fileLoader } from './formats/loader/file-loader.js';
import { RemoteSimulation } from './parallel/api/remote-simulation.js';
import type { ParallelOptions } from './parallel/options.js';

export type { ParallelRunOptions } from './parallel/api/remote-simulation.js';
export type { ClusterOptions, ParallelOptions } from './parallel/options.js';
export type { Allocator, Relocator } from './parallel/placement/options.js';
export type { ParallelReport } from './parallel/report.js';
export { VirtualCluster } from './parallel/virtual/virtual-cluster.js';

/**
 * A model file that runs on several threads, or on a cluster. It gives the same results as a `Simulation`, and has the
 * same methods, which here return promises. Calls are served in the order in which they are made.
 *
 * @example
 * ```ts
 * const simulation = await ParallelSimulation.start('shop.ts', { workers: 2 });
 * const report = await simulation.run({ until: 1000 });
 * await simulation.close();
 * ```
 */
export class ParallelSimulation extends RemoteSimulation {
  /** Starts the threads, each of which imports `file` and builds the model. Call `close` to end them. */
  static start(file: string | URL, options: ParallelOptions = {}): Promise<ParallelSimulation> {
    return ParallelSimulation.open(file, options, fileLoader);
  }
}
