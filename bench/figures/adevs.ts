import { readFileSync } from 'node:fs';
import type { Panel, Series } from '../../dist/src/experiments/charts/line-chart.js';
import { warpdevs, withResult } from '../contenders.js';
import { race } from '../race.js';
import { times } from '../tables.js';
import { valuesAt, type Experiment } from './figure.js';
import { benchFile, pointOf } from './runs.js';

interface Published {
  readonly study: string;
  readonly hardware: string;
  readonly sequential: Record<'widthAndDepth' | 'adevs', number[]>;
}

/** As in the published study. */
const JOBS = 5000;

export const besideAdevs: Experiment = ({ rounds, peers }) => {
  const { study, hardware, sequential } = JSON.parse(readFileSync(benchFile('published.json'), 'utf8')) as Published;
  const sizes = sequential.widthAndDepth;
  const contenders = [warpdevs('warpdevs'), ...peers.filter(({ name }) => name === 'adevs')];
  const published: Series = {
    ...{ label: 'adevs, published, on other hardware', colour: 7, style: 'dashed' },
    points: sizes.map((x, index) => ({ x, y: 1000 * sequential.adevs[index] })),
  };
  const panels = Object.entries({ fixed: '4.18: with collisions', random: '4.19: without collisions' }).map(
    ([service, title]): Panel => {
      const races = sizes.map((width) =>
        race(
          withResult({ model: 'chain', params: { service, width, depth: width }, until: JOBS + 0.5 }),
          contenders,
          rounds,
        ),
      );
      const series = contenders.map(({ name }, colour) => ({
        ...{ label: `${name}, measured here`, colour },
        points: races.map(({ standings }, index) =>
          pointOf(
            sizes[index],
            standings[name].total.samples.map((seconds) => 1000 * seconds),
          ),
        ),
      }));
      return {
        title,
        across: { label: 'width and depth' },
        up: { label: 'setup and event loop, ms', scale: 'log' },
        series: service === 'fixed' ? [...series, published] : series,
      };
    },
  );
  const ratiosAt = (place: number): number[] =>
    panels
      .map(({ series }) => valuesAt(series, place))
      .map((at) => at['adevs, measured here'] / at['warpdevs, measured here']);
  const [small, large] = [ratiosAt(0), ratiosAt(-1)];
  const hasAdevs = contenders.length > 1;
  return {
    ...{ name: 'adevs', numbers: '4.18, 4.19', title: 'The chain, beside adevs', panels },
    method: `\`chain\` runs with ${JOBS} jobs. The published times are from "${study}", by the authors of \`bencardoen/devs-ex-machina\`. Those times are for whole processes that ran the authors' own models, on other hardware (${hardware}), so they show only the trend.`,
    finding: 'adevs is faster than PythonPDEVS, with collisions and without.',
    tests: hasAdevs ? large.map((ratio) => ratio < 1) : [],
    evidence: hasAdevs
      ? `At the largest size adevs takes ${times(large[0])} our time with collisions, and ${times(large[1])} without. At the smallest, where V8's compiler counts most, it takes ${times(small[0])} and ${times(small[1])}.`
      : 'adevs was not run: give `--peer adevs=COMMAND`.',
  };
};
