import { join } from 'node:path';
import { Simulation } from 'warpdevs';
import { lineChartSvg, type Series } from '../../dist/src/experiments/charts/line-chart.js';
import { Predictor } from '../../dist/src/experiments/speedup/predictor.js';
import { writeAtomically } from '../../dist/src/files/writing/atomic-write.js';
import phold, { params as defaults } from '../../dist/src/benchmarks/phold.js';
import { CLUSTER_ROUND_MS } from '../../dist/src/parallel/transport/transport.js';
import type { Latencies } from '../../dist/src/parallel/virtual/measured-costs.js';
import { TWO_WORKERS, warpdevs, withResult } from '../contenders.js';
import { measureLatencyMs, withCluster } from '../local-cluster.js';
import { race } from '../race.js';
import type { Suite } from '../suite.js';
import { raceTable, table, times } from '../tables.js';
import type { Case } from '../workloads.js';
import { timeSweeps } from './sweep.js';

/** A service with this work takes about a millisecond. */
const HEAVY = { model: 'phold', params: { nodes: 1024, work: 600_000 }, until: 5 };
const LIGHTER = { model: 'phold', params: { nodes: 1024, work: 60_000 }, until: 25 };
/** After a sweep, the workers get ready for the next, which must not slow down another contender. */
const SETTLING_MS = 1500;
const MACHINES = [2, 5, 10, 20, 50];
const LATENCIES_MS = [0.1, 1];

const onCluster = (url: string): ReturnType<typeof warpdevs> =>
  warpdevs('2 processes', ['--cluster', url, '--workers', '2']);

/** PHOLD on two worker processes. */
export const cluster: Suite = ({ rounds }) =>
  withCluster((url) => {
    const contenders = [onCluster(url), warpdevs('2 threads', TWO_WORKERS), warpdevs('one core')];
    const races = [HEAVY, LIGHTER].map((each) => race(withResult(each), contenders, rounds));
    return Promise.resolve({ text: raceTable(races), data: races });
  });

export const clusterSweep: Suite = ({ rounds }) =>
  withCluster((url) =>
    timeSweeps(
      { 'one thread': ['--workers', '1'], '2 processes': ['--cluster', url], '2 threads': ['--workers', '2'] },
      rounds,
      SETTLING_MS,
    ),
  );

/** Machines of one core each on the virtual cluster, whose seconds are fitted to real runs on two processes. */
export const clusterCurve: Suite = ({ rounds, out }) =>
  withCluster(async (url) => {
    const loopbackMs = await measureLatencyMs(url);
    const measure = (given: Case): { until: number; seconds: number; alone: number } => {
      const { standings } = race(withResult(given), [onCluster(url), warpdevs('one core')], rounds);
      return {
        until: given.until as number,
        seconds: standings['2 processes'].simulate.median,
        alone: standings['one core'].simulate.median,
      };
    };
    const runs = [HEAVY.until / 20, HEAVY.until].map((until) => measure({ ...HEAVY, until }));
    const model = phold({ ...defaults, ...HEAVY.params });
    const linksAt = (extraMs: number): Latencies => ({
      latencyMs: loopbackMs + extraMs,
      errandMs: 2 * (loopbackMs + extraMs),
      roundMs: CLUSTER_ROUND_MS,
    });
    const subject = { model, options: {}, stopWhen: undefined, sync: 'optimistic' as const, links: linksAt(0) };
    const gauge = { workers: 2, runs };
    const predictor = new Predictor(subject, gauge, gauge, new Simulation(model).run({ until: HEAVY.until }));
    const { alone, seconds } = runs[1];
    const curves = LATENCIES_MS.map((latencyMs) => ({
      latencyMs,
      predicted: MACHINES.map((machines) => alone / predictor.predict(machines, Infinity, linksAt(latencyMs)).seconds),
    }));
    writeAtomically(join(out, 'cluster-curve.svg'), chartOf(curves, alone / seconds));
    const rows = curves.map(({ latencyMs, predicted }) => [`${latencyMs} ms, predicted`, ...predicted.map(times)]);
    return {
      text: `${table(['machines', ...MACHINES.map(String)], rows)}Measured on 2 processes: ${times(alone / seconds)}, with ${loopbackMs.toFixed(2)} ms through the server.\n`,
      data: { loopbackMs, measured: runs, machines: MACHINES, curves },
    };
  });

function chartOf(curves: readonly { latencyMs: number; predicted: number[] }[], measured: number): string {
  const series = curves.map(({ latencyMs, predicted }, index): Series => ({
    ...{ label: `${latencyMs} ms latency, predicted`, colour: index + 1, style: 'dashed' },
    points: predicted.map((y, at) => ({ x: MACHINES[at], y })),
  }));
  series.push(
    { label: 'measured, on loopback', colour: 0, points: [1, measured].map((y, at) => ({ x: at + 1, y })) },
    { label: 'ideal', colour: 7, style: 'guide', points: [1, ...MACHINES].map((x) => ({ x, y: x })) },
  );
  return lineChartSvg({
    title: 'PHOLD with 1 ms of work, on a cluster',
    notes: ['dashed: predicted on the virtual cluster, where batches cost no CPU'],
    panels: [
      {
        title: '',
        across: { label: 'machines of one core', scale: 'steps' },
        up: { label: 'times as fast as one core', scale: 'log' },
        series,
      },
    ],
  });
}
