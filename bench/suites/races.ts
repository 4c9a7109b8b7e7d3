import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { warpdevs } from '../contenders.js';
import { race } from '../race.js';
import { geometricMean } from '../statistics.js';
import type { Suite } from '../suite.js';
import { raceTable, times } from '../tables.js';
import { FACTORY, FIRE_300, HEADLINE, LONG_FACTORY } from '../workloads.js';

/** The nine workloads with default options, beside the peers. */
export const headline: Suite = ({ rounds, peers }) => {
  const races = HEADLINE.map((workload) => race(workload, [warpdevs('warpdevs'), ...peers], rounds));
  const verdicts = peers.flatMap(({ name }) => {
    const shared = races.filter(({ standings }) => name in standings);
    const ratios = shared.map(({ standings }) => standings[name].simulate.median / standings.warpdevs.simulate.median);
    if (ratios.length === 0) return [];
    return `${name} / warpdevs, event loop, ${ratios.length} workloads: geometric mean ${times(geometricMean(ratios))}, least ${times(Math.min(...ratios))}\n`;
  });
  return { text: `${raceTable(races)}\n${verdicts.join('')}`, data: races };
};

/** Many kinds, object messages and queues, under each copy choice. Peers are expected not to copy. */
export const factory: Suite = ({ rounds, peers }) => {
  const copies = ['none', 'deep', 'msgpack'].map((copy) => warpdevs(`copy ${copy}`, ['--copy', copy]));
  // The longer run shows how much of the shorter one is spent compiling.
  const long = race(LONG_FACTORY, [copies[0], ...peers], rounds);
  const races = [
    race(FACTORY, [...copies, ...peers], rounds),
    { ...long, workload: `${long.workload}, ten times as long` },
  ];
  return { text: raceTable(races), data: races };
};

/** The sources of built-in models, copied out of the package and loaded as a user's TypeScript. */
export const userModel: Suite = ({ rounds }) => {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
  try {
    cpSync(new URL('../../src/benchmarks', import.meta.url), folder, { recursive: true });
    const races = [FIRE_300, FACTORY].map((workload) =>
      race(
        workload,
        [warpdevs('built in'), warpdevs('user files', [], join(folder, workload.model, 'index.ts'))],
        rounds,
      ),
    );
    return { text: raceTable(races), data: races };
  } finally {
    rmSync(folder, { recursive: true });
  }
};

/** One core against two workers. Fire 300 comes first. */
export const lockstep: Suite = ({ rounds }) => {
  const others = HEADLINE.filter(({ params }) => params.size === 100 || params.type === 'HOmod' || 'nodes' in params);
  const contenders = [warpdevs('2 workers', ['--workers', '2', '--sync', 'lockstep']), warpdevs('one core')];
  const races = [FIRE_300, ...others].map((workload) => race(workload, contenders, rounds));
  return { text: raceTable(races), data: races };
};
