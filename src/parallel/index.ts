export { ParallelSimulation, type ParallelOptions, type ParallelReport } from './parallel-simulation.js';
