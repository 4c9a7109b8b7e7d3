export { ParallelSimulation, type ParallelRunOptions } from './api/parallel-simulation.js';
export type { Allocator, Relocator } from './placement/options.js';
export type { ParallelOptions } from './api/plan.js';
export type { ParallelReport } from './api/report.js';
export { VirtualCluster, type ClusterOptions } from './virtual/virtual-cluster.js';
