import { SCHEDULER_NAMES } from '../../dist/src/core/schedulers/catalogue.js';
import { warpdevs } from '../contenders.js';
import { race } from '../race.js';
import type { Suite } from '../suite.js';
import { table, times } from '../tables.js';
import { HEADLINE } from '../workloads.js';

/** A scheduler that is this many times slower than the best in its first run is not run again. */
const HOPELESS = 2;

export const schedulers: Suite = ({ rounds }) => {
  const all = SCHEDULER_NAMES.map((name) => warpdevs(name, ['--scheduler', name]));
  const races = HEADLINE.map((workload) => {
    const trial = race(workload, all, 1).standings;
    const best = Math.min(...Object.values(trial).map(({ simulate }) => simulate.median));
    const finalists = all.filter(({ name }) => name === 'polymorphic' || trial[name].simulate.median < HOPELESS * best);
    const final = race(workload, finalists, rounds);
    return { workload: final.workload, standings: { ...trial, ...final.standings } };
  });
  const rows = races.map(({ workload, standings }) => {
    const [polymorphic, ...fixed] = SCHEDULER_NAMES.map((name) => standings[name].simulate.median);
    return [
      workload,
      ...[polymorphic, ...fixed].map((seconds) => (1000 * seconds).toFixed(0)),
      times(polymorphic / Math.min(...fixed)),
    ];
  });
  return { text: table(['event loop, ms', ...SCHEDULER_NAMES, 'polymorphic / best'], rows), data: races };
};
