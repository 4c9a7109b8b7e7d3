import type { Panel } from '../../dist/src/experiments/charts/line-chart.js';
import { SCHEDULER_NAMES } from '../../dist/src/core/schedulers/catalogue.js';
import { LOADER, runNode } from '../contenders.js';
import { times } from '../tables.js';
import { leastOf, valuesAt, type Experiment } from './figure.js';
import { benchFile, compare, MILLISECONDS, modelWith, pointOf } from './runs.js';

const TICKERS = benchFile('models/tickers.ts');
const LISTS = ['minimal-list', 'sorted-list'];
const HEAPS = ['heap', 'activity-heap', 'dirty-heap'];
const FEW = ['polymorphic', 'calendar', 'heapset', 'heap', 'minimal-list'];

const waysOf = (names: readonly string[]): Record<string, string[]> =>
  Object.fromEntries(names.map((name) => [name, [`--scheduler=${name}`]]));

export const fireBySize: Experiment = (bench) => {
  const names = bench.pick<readonly string[]>(SCHEDULER_NAMES, FEW);
  const ways = { ...waysOf(names), custom: [`--scheduler=${benchFile('../docs/examples/time-slices.ts')}`] };
  const until = bench.pick(1000.5, 500.5);
  const panel = (title: string, sizes: readonly number[], params: (size: number) => Record<string, number>): Panel => ({
    ...{ title, across: { label: 'cells along a side', scale: 'steps' }, up: MILLISECONDS },
    series: compare(bench, sizes, (size) => modelWith('fire', { size, ...params(size) }, until), ways),
  });
  const sizes = bench.pick([30, 60, 120], [30, 90]);
  const panels = [
    panel('4.11: quantum 1', sizes, () => ({ quantum: 1 })),
    panel('4.12: no quantum', sizes, () => ({ quantum: 0 })),
    panel('5.9: one fire in a growing grid', bench.pick([50, 150, 450], [50, 250]), (size) => ({ spacing: size })),
  ];
  const [quantized, exact, wide] = panels.map(({ series }) => valuesAt(series, -1));
  const narrow = valuesAt(panels[2].series, 0);
  const customShares = [quantized, exact].map((at) => at.custom / at[leastOf(at, names)]);
  const [scanning, aware] = ['minimal-list', 'heapset'].map((name) => wide[name] / narrow[name]);
  return {
    ...{ name: 'fire', numbers: '4.11, 4.12, 5.9', title: 'Fire spread, by scheduler', panels },
    method: `\`fire\` runs until ${until}. The custom scheduler is [the example for time slices](../guides/speed/schedulers.md#your-own).`,
    finding:
      'The custom scheduler is a little faster than any general one. Schedulers that skip passive models level off as the grid outgrows the fire, and the others do not.',
    tests: [...customShares.map((share) => share < 1), scanning > 2 * aware],
    evidence: `On the largest grid, the custom scheduler takes ${times(customShares[0])} the time of the best general one when the model has a quantum, and ${times(customShares[1])} when it has none. With a single fire, the largest grid takes \`minimal-list\` ${times(scanning)} as long as the smallest, and \`heapset\` ${times(aware)}.`,
  };
};

export const chainBySize: Experiment = (bench) => {
  const until = bench.pick(1500.5, 700.5);
  const panels = Object.entries({ fixed: '4.14: with collisions', random: '4.15: without collisions' }).map(
    ([service, title]): Panel => ({
      ...{ title, across: { label: 'width and depth' }, up: MILLISECONDS },
      series: compare(
        bench,
        bench.pick([10, 20, 30], [10, 25]),
        (width) => modelWith('chain', { service, width, depth: width }, until),
        waysOf(SCHEDULER_NAMES),
      ),
    }),
  );
  const [colliding, apart] = panels.map(({ series }) => valuesAt(series, -1));
  const [withCollisions, without] = [colliding, apart].map((at) => at[leastOf(at, LISTS)] / at[leastOf(at, HEAPS)]);
  return {
    ...{ name: 'chain', numbers: '4.14, 4.15', title: 'The chain, by scheduler', panels },
    method: `\`chain\`, which is the model that the thesis calls DEVStone, runs until ${until}.`,
    finding: 'Lists are faster than heaps when events collide, and heaps are faster when they do not.',
    tests: [withCollisions < 1, without > 1],
    evidence: `At the largest size the best list takes ${times(withCollisions)} the time of the best heap with collisions, and ${times(without)} without. In those two cases, the fastest schedulers of all are \`${leastOf(colliding)}\` and \`${leastOf(apart)}\`.`,
  };
};

export const activeShare: Experiment = (bench) => {
  const until = bench.pick(10_000, 3000);
  const series = compare(
    bench,
    bench.pick([10, 250, 500, 750, 1000], [100, 500, 1000]),
    (active) => modelWith(TICKERS, { active }, until),
    {
      'a heap of all': [`--scheduler=${benchFile('plug-ins/heap-of-all.ts')}`],
      'a heap of the active': [`--scheduler=${benchFile('plug-ins/heap-of-active.ts')}`],
    },
  );
  const [few, half, all] = [0, series[0].points.length >> 1, -1]
    .map((place) => valuesAt(series, place))
    .map((at) => at['a heap of the active'] / at['a heap of all']);
  return {
    ...{ name: 'active-share', numbers: '5.8', title: 'The share of active models' },
    method: `Of 1000 models without couplings, some make transitions at random times, until ${until}. The two schedulers differ only in whether they keep passive models.`,
    finding: 'Leaving passive models out of the heap gains a little, and nothing once all are active.',
    tests: [few < 1, half < 1, all > 0.9],
    evidence: `The heap of active models takes ${times(few)} the time of the heap of all models when the fewest are active, ${times(half)} with half, and ${times(all)} with all.`,
    panels: [
      { title: '', across: { label: 'active models' }, up: { label: 'event loop, ms', scale: 'from zero' }, series },
    ],
  };
};

export const polymorphic: Experiment = (bench) => {
  const [until, period] = bench.pick([1500, 500], [500, 200]);
  const byShare = compare(
    bench,
    bench.pick([0, 500, 900, 990, 1000], [0, 900, 1000]),
    (colliding) => modelWith(TICKERS, { colliding }, until),
    waysOf(FEW),
  );
  const runs = Array.from({ length: bench.rounds }, () =>
    FEW.map(
      (name) =>
        JSON.parse(
          runNode(['--import', LOADER, benchFile('phases-probe.ts'), name, String(period)]).stdout,
        ) as number[],
    ),
  );
  const byPeriod = FEW.map((label, way) => ({
    ...{ label, colour: way },
    points: runs[0][way].map((_, index) =>
      pointOf(
        index + 1,
        runs.map((round) => round[way][index]),
      ),
    ),
  }));
  const worst = Math.max(
    ...byShare[0].points.map((_, place) => valuesAt(byShare, place)).map((at) => at.polymorphic / at[leastOf(at)]),
  );
  const totals = Object.fromEntries(
    byPeriod.map(({ label, points }) => [label, points.reduce((sum, { y }) => sum + (y ?? 0), 0)]),
  );
  const rival = leastOf(totals, FEW.slice(1));
  return {
    ...{ name: 'polymorphic', numbers: '5.11, 5.13', title: 'The polymorphic scheduler' },
    method: `Of 1000 models without couplings, some make transitions at whole times, and the rest at random times. The first chart varies that share, in runs until ${until}. In the second, all models change from one behaviour to the other in periods of ${period}.`,
    finding:
      'The polymorphic scheduler stays near the best at any share of collisions, and is fastest overall when the load keeps changing.',
    tests: [worst < 1.5, totals.polymorphic < totals[rival]],
    evidence: `At its worst share, the polymorphic scheduler takes ${times(worst)} the time of the best. Over the six periods it takes ${times(totals.polymorphic / totals[rival])} the time of \`${rival}\`, the best of the others.`,
    panels: [
      {
        title: '5.11: by share of collisions',
        across: { label: 'colliding models' },
        up: MILLISECONDS,
        series: byShare,
      },
      {
        title: '5.13: under changing load',
        across: { label: 'period; in the odd ones all collide' },
        up: MILLISECONDS,
        series: byPeriod,
      },
    ],
  };
};
