import { fileURLToPath } from 'node:url';
import { LOADER, runNode, TWO_WORKERS, warpdevs, withResult } from '../contenders.js';
import { race } from '../race.js';
import { geometricMean, spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, raceTable, table, times } from '../tables.js';
import { HEADLINE } from '../workloads.js';

const PROBE = fileURLToPath(new URL('../allocator-probe.ts', import.meta.url));

/** The ring and the city on two optimistic workers, with and without relocation. */
export const relocation: Suite = ({ rounds }) => {
  const contenders = [
    warpdevs('activity', [...TWO_WORKERS, '--relocator', 'activity']),
    warpdevs('none', TWO_WORKERS),
    warpdevs('one core'),
  ];
  const cases = [
    { model: 'ring', params: {}, until: 400 },
    ...[20_000, 0].map((work) => ({ model: 'city', params: { work }, until: 3600 })),
  ];
  const races = cases.map((each) => race(withResult(each), contenders, rounds));
  return { text: raceTable(races), data: races };
};

/** What measuring costs on one core. */
export const activity: Suite = ({ rounds }) => {
  const races = HEADLINE.map((workload) =>
    race(workload, [warpdevs('off'), warpdevs('on', ['--activity', 'time'])], rounds),
  );
  const mean = geometricMean(races.map(({ standings: { on, off } }) => on.simulate.median / off.simulate.median));
  return { text: `${raceTable(races)}\non / off, geometric mean: ${times(mean)}\n`, data: races };
};

/** The default allocator on a million fire cells. */
export const allocator: Suite = ({ rounds }) => {
  const data = [2, 8, 64].map((workers) => {
    const runs = Array.from(
      { length: rounds },
      () =>
        JSON.parse(runNode(['--import', LOADER, PROBE, String(workers)]).stdout) as Record<
          'seconds' | 'cut' | 'stripsCut',
          number
        >,
    );
    return {
      workers,
      seconds: spreadOf(runs.map(({ seconds }) => seconds)),
      cut: runs[0].cut,
      stripsCut: runs[0].stripsCut,
    };
  });
  const rows = data.map(({ workers, seconds, cut, stripsCut }) => [
    String(workers),
    milliseconds(seconds),
    String(cut),
    String(stripsCut),
  ]);
  return { text: table(['workers', 'ms', 'routes cut', 'by strips'], rows), data };
};
