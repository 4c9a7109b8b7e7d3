import { VirtualCluster, type Relocator } from 'warpdevs/parallel';
import ring from '../../dist/src/benchmarks/ring.js';
import type { Panel, Point, Series } from '../../dist/src/experiments/charts/line-chart.js';
import { curvesOf } from '../../dist/src/experiments/speedup/curves.js';
import type { Speedup } from '../../dist/src/experiments/speedup/study.js';
import { times } from '../tables.js';
import type { Experiment } from './figure.js';
import { modelWith, notesOnPredictions, speedupAt, speedupOf } from './runs.js';

const WORKERS = { label: 'workers', scale: 'steps' } as const;
const LOAD = { label: 'rounds of work in a transition', scale: 'steps' } as const;
const SPEEDUP = { label: 'times as fast as one core', scale: 'log' } as const;
const MOST_POINTS = 100;
const ACTIVITY = ['--relocator=activity'];

/** Each way has one entry in the legend, and the notes explain the dashes. */
function curvesByWorkers(names: readonly string[], studies: readonly Speedup[]): Series[] {
  return studies.flatMap(({ points }, way) =>
    curvesOf(points, 'speedup', '', [way, way]).map((series) => ({ ...series, label: names[way] })),
  );
}

/** `studies` are by way, and then by load. */
function panelByLoad(
  title: string,
  workers: number,
  names: readonly string[],
  loads: readonly number[],
  studies: readonly Speedup[][],
): Panel {
  const isPredicted = workers > studies[0][0].cores;
  return {
    ...{
      title: `${title}${workers} workers, ${isPredicted ? 'predicted' : 'measured'}`,
      across: LOAD,
      up: { ...SPEEDUP, scale: 'from zero' },
    },
    series: studies.map((byLoad, way) => ({
      ...{ label: names[way], colour: way, style: isPredicted ? 'dashed' : undefined },
      points: byLoad.map((study, index) => ({ x: loads[index], y: speedupAt(study, workers) || null })),
    })),
  };
}

function thinned(points: readonly Point[]): Point[] {
  const size = Math.ceil(points.length / MOST_POINTS);
  return Array.from({ length: Math.ceil(points.length / size) }, (_, index) => {
    const some = points.slice(index * size, (index + 1) * size);
    return { x: some[some.length - 1].x, y: some.reduce((sum, { y }) => sum + (y ?? 0), 0) / some.length };
  });
}

export const phold: Experiment = (bench) => {
  const [loads, effort] = bench.pick([[1000, 10_000, 100_000], 3e6], [[1000, 100_000], 1e6]);
  const workers = bench.pick([1, 2, 4, 8, 16, 32], [1, 2, 8, 32]);
  const studies = loads.map((work) =>
    speedupOf(bench, modelWith('phold', { nodes: 256, work }, effort / work), workers),
  );
  const [light, heavy] = [studies[0], studies[studies.length - 1]];
  const best = (study: Speedup): number => Math.max(...workers.slice(1).map((count) => speedupAt(study, count) || 0));
  return {
    ...{ name: 'phold', numbers: '4.17', title: 'PHOLD under Time Warp', details: studies },
    method: `\`phold\` runs with 256 nodes, until ${effort} divided by the work, so that all loads take about as long on one core.`,
    finding: 'The speedup grows with the load, and light transitions get none.',
    tests: [best(heavy) > best(light), speedupAt(light, 2) < 1.1],
    evidence: `On 2 workers, the speedup is ${times(speedupAt(light, 2))} at the lightest load and ${times(speedupAt(heavy, 2))} at the heaviest. On the best number of workers, including predicted points, those two loads reach ${times(best(light))} and ${times(best(heavy))}.`,
    notes: notesOnPredictions(studies),
    panels: [
      {
        title: '',
        across: WORKERS,
        up: SPEEDUP,
        series: curvesByWorkers(
          loads.map((work) => `work=${work}`),
          studies,
        ),
      },
    ],
  };
};

export const ringSpeedup: Experiment = (bench) => {
  const [loads, until] = bench.pick([[100_000, 600_000], 120], [[20_000, 150_000], 60]);
  const workers = bench.pick([1, 2, 5, 10, 20, 50], [1, 2, 5, 50]);
  const names = ['no relocation', 'by activity'];
  const model = (work: number): string[] => [
    ...modelWith('ring', { nodes: 500, lap: 1000, work }, until),
    '--allocator=dynamic',
    '--memoize',
  ];
  const studies = [[], ACTIVITY].map((flags) =>
    loads.map((work) => speedupOf(bench, [...model(work), ...flags], workers)),
  );
  const [still, moving] = studies.map((byLoad) => byLoad[byLoad.length - 1]);
  const both = (count: number): string =>
    `${times(speedupAt(moving, count))} against ${times(speedupAt(still, count))}`;
  return {
    ...{ name: 'ring', numbers: '5.14–5.16', title: 'The ring, with and without relocation', details: studies },
    method: `\`ring\` runs with 500 nodes and a lap of 1000, until ${until}, with the dynamic allocator and memoization.`,
    finding: 'Relocation beats a fixed allocation, gives nearly linear speedup, and gains with the load.',
    tests: [
      speedupAt(moving, 5) > 1.1 * speedupAt(still, 5),
      speedupAt(moving, 50) > 25,
      speedupAt(moving, 5) > speedupAt(studies[1][0], 5),
    ],
    evidence: `At the heaviest load, the speedups with and without relocation are ${both(2)} on 2 workers, ${both(5)} on 5 and ${both(50)} on 50. The relocator reviews the load at most every 80 ms, so a run that many workers make short gets only a few reviews.`,
    notes: notesOnPredictions(studies.flat()),
    panels: [
      {
        title: '5.14: at the heaviest load',
        across: WORKERS,
        up: SPEEDUP,
        series: curvesByWorkers(names, [still, moving]),
      },
      panelByLoad('5.15: ', 5, names, loads, studies),
      panelByLoad('5.16: ', 50, names, loads, studies),
    ],
  };
};

export const ringLoads: Experiment = () => {
  const traces = [true, false].map((relocates) => {
    const shares: Point[][] = [[], [], []];
    const relocator: Relocator = (view) => {
      const sums = [0, 0, 0];
      view.tracking.forEach((load, unit) => (sums[view.workerOf[unit]] += load));
      sums.forEach((sum, worker) => shares[worker].push({ x: view.time, y: sum / (sums[0] + sums[1] + sums[2] || 1) }));
      return relocates ? view.balance(view.tracking) : undefined;
    };
    new VirtualCluster(ring({ nodes: 600, work: 0, lap: 3000 }), {
      workers: 3,
      activity: 'own',
      allocator: 'blocks',
      relocator,
    }).run({ until: 3000 });
    return shares;
  });
  const [moving, still] = traces.map(
    (shares) =>
      shares[0].reduce((sum, _, at) => sum + Math.max(...shares.map((each) => each[at].y ?? 0)), 0) / shares[0].length,
  );
  return {
    ...{ name: 'ring-loads', numbers: '5.17, 5.18', title: 'The load of each worker on the ring' },
    method:
      '`ring` runs one lap with 600 nodes, on a seeded virtual cluster of 3 workers. The load of a worker is its number of heavy ticks between two reviews by the relocator, and a point is the mean of several reviews.',
    finding: 'With relocation the loads stay about equal. Without it, one worker at a time has nearly all.',
    tests: [moving < 0.5, still > 0.8],
    evidence: `The busiest worker has ${(100 * moving).toFixed(0)}% of the load on average with relocation, and ${(100 * still).toFixed(0)}% without.`,
    panels: traces.map((shares, index) => ({
      ...{
        title: ['5.17: by activity', '5.18: no relocation'][index],
        across: { label: 'simulated time' },
        up: { label: 'share of the load', scale: 'from zero' },
      },
      series: shares.map((points, worker) => ({ label: `worker ${worker}`, colour: worker, points: thinned(points) })),
    })),
  };
};

export const city: Experiment = (bench) => {
  const [loads, until] = bench.pick([[20_000, 80_000], 900], [[30_000], 500]);
  const ways = {
    'no relocation': [],
    'time, tracked': ACTIVITY,
    'cars, last state': [...ACTIVITY, '--activity=own', '--activity-view=last'],
    'cars, predicted': [...ACTIVITY, '--activity=own', '--activity-view=future'],
  };
  const names = Object.keys(ways);
  const studies = Object.values(ways).map((flags) =>
    loads.map((work) =>
      speedupOf(bench, [...modelWith('city', { work, cars: 150, rush: 300 }, until), ...flags], [2, 3, 5]),
    ),
  );
  const gainsAt = (workers: number): number[] =>
    studies.map(
      (byLoad) => speedupAt(byLoad[loads.length - 1], workers) / speedupAt(studies[0][loads.length - 1], workers),
    );
  const custom = [3, 5].map((workers) => gainsAt(workers).slice(2));
  const list = (workers: number): string => `${gainsAt(workers).slice(1).map(times).join(', ')} on ${workers} workers`;
  return {
    ...{ name: 'city', numbers: '5.21, 5.22', title: 'The city, under four ways of balancing', details: studies },
    method: `\`city\` runs with 150 cars that leave within 300 s, until ${until}. The four ways are no relocation, relocation by measured time, and two that use the number of cars in a district as its activity.`,
    finding: 'Both ways that count cars beat no relocation, and they hardly differ from each other.',
    tests: [
      custom.flat().every((gain) => gain > 1),
      custom.every(([last, future]) => Math.abs(last / future - 1) < 0.1),
    ],
    evidence: `At the heaviest load, the speeds of the three other ways, relative to no relocation, are ${[2, 3, 5].map(list).join('; ')}.`,
    notes: notesOnPredictions(studies.flat()),
    panels: Object.entries({ 2: '', 3: '5.21: ', 5: '5.22: ' }).map(([workers, title]) =>
      panelByLoad(title, Number(workers), names, loads, studies),
    ),
  };
};
