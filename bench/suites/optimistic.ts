import { fileURLToPath } from 'node:url';
import type { ParallelReport } from 'warpdevs/parallel';
import { TWO_WORKERS, warpdevs, withResult, type Contender } from '../contenders.js';
import { race, type Race } from '../race.js';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { raceTable, table, times } from '../tables.js';
import { argumentsOf, FIRE_300, HEADLINE, nameOf, type Case, type Workload } from '../workloads.js';
import { peakMegabytes } from './memory.js';

const HEARTBEATS = fileURLToPath(new URL('../models/heartbeats.ts', import.meta.url));

const phold = (links: number, work: number, until: number): Case => ({
  model: 'phold',
  params: { nodes: 4096, jobs: 4, links, work },
  until,
});

function raceUntil(workload: Workload, contenders: readonly Contender[], rounds: number): Race {
  return { ...race(workload, contenders, rounds), workload: `${nameOf(workload)}, until ${workload.until}` };
}

/** Two optimistic workers against one core, with the default scheduler and with the best for the workload. */
export const optimistic: Suite = ({ rounds }) => {
  const pholds = [phold(8, 10_000, 100), phold(7, 0, 500), phold(7, 0, 5000), phold(8, 0, 500), phold(8, 0, 5000)];
  const chain = HEADLINE.filter(({ params }) => params.service === 'random');
  const races = [...pholds.map((each) => withResult(each)), ...chain, FIRE_300].map((workload) => {
    const best = workload.model === 'fire' ? 'heapset' : 'calendar';
    const contenders = [
      warpdevs('2 workers', TWO_WORKERS),
      warpdevs('one core'),
      warpdevs(best, ['--scheduler', best]),
    ];
    return raceUntil(workload, contenders, rounds);
  });
  return { text: raceTable(races), data: races };
};

/** Where it hits often, where rollbacks never repeat anything, where states are large, and where there are no rollbacks. */
export const memoization: Suite = ({ rounds }) => {
  // The default allocator would put each monitor with its solver, and leave nothing to roll back.
  const inBlocks = [...TWO_WORKERS, '--allocator', 'blocks'];
  const pair = (file?: string): Contender[] => [
    warpdevs('memoized', [...inBlocks, '--memoize'], file),
    warpdevs('not memoized', inBlocks, file),
  ];
  const cases: Omit<Case, 'model'>[] = [
    { params: { mixes: 'false' }, until: 400 },
    { params: { mixes: 'true' }, until: 400 },
    { params: { mixes: 'false', work: 0, rows: 200 }, until: 4000 },
  ];
  const heartbeats = cases.map((each) => withResult({ model: 'heartbeats', ...each }, HEARTBEATS));
  const races = [
    ...heartbeats.map((workload) => raceUntil(workload, pair(HEARTBEATS), rounds)),
    ...[FIRE_300, withResult(phold(7, 0, 5000))].map((workload) => raceUntil(workload, pair(), rounds)),
  ];
  return { text: raceTable(races), data: races };
};

/** The peak memory of two optimistic workers, on a run and on one ten times as long. */
export const history: Suite = ({ rounds }) => {
  const cases = [phold(8, 0, 500), { model: 'factory', params: { lines: 256 }, until: 200 }];
  const data = cases.map((short) => {
    const runs = Array.from({ length: rounds }, () =>
      [1, 10].map((factor) =>
        peakMegabytes([short.model, ...argumentsOf({ ...short, until: factor * Number(short.until) }), ...TWO_WORKERS]),
      ),
    );
    const [once, tenfold] = [0, 1].map((length) => spreadOf(runs.map((run) => run[length].megabytes)));
    const { efficiency } = (runs[0][1].report as ParallelReport).parallel;
    return { workload: `${nameOf(short)}, until ${short.until}`, once, tenfold, efficiency };
  });
  const rows = data.map(({ workload, once, tenfold }) => [
    workload,
    once.median.toFixed(0),
    tenfold.median.toFixed(0),
    times(tenfold.median / once.median),
  ]);
  return { text: table(['workload', 'peak, MB', 'ten times as long', 'ratio'], rows), data };
};
