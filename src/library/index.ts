export { Collector } from './collector.js';
export type { Duration } from './durations.js';
export { Generator, type Job } from './generator.js';
export { scriptOf } from './script.js';
export { Server, serverOf } from './server.js';
export { Tally } from './tally.js';
export { levelStatistics, TimeWeightedTally } from './time-weighted-tally.js';
