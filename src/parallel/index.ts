export { ParallelSimulation, type ParallelRunOptions } from './parallel-simulation.js';
export type { Allocator, Relocator } from './placement/options.js';
export type { ParallelOptions } from './plan.js';
export type { ParallelReport } from './report.js';
export { VirtualCluster, type ClusterOptions } from './virtual/virtual-cluster.js';
