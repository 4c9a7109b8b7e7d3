export { ParallelSimulation, type ParallelRunOptions } from './parallel/api/remote-simulation.js';
export type { Allocator, Relocator } from './parallel/placement/options.js';
export type { ParallelOptions } from './parallel/api/plan.js';
export type { ParallelReport } from './parallel/api/report.js';
export { VirtualCluster, type ClusterOptions } from './parallel/virtual/virtual-cluster.js';
