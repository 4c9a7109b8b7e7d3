import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from 'warpdevs';
import type { Panel, Point, Series } from '../../dist/src/experiments/charts/line-chart.js';
import type { Speedup } from '../../dist/src/experiments/speedup/study.js';
import { CLI, runNode } from '../contenders.js';
import { spreadOf } from '../statistics.js';
import type { Bench } from './figure.js';

export const MILLISECONDS: Panel['up'] = { label: 'event loop, ms', scale: 'log' };

export const benchFile = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export function modelWith(model: string, params: Record<string, string | number>, until: number): string[] {
  return [model, ...Object.entries(params).map(([name, value]) => `--param=${name}=${value}`), `--until=${until}`];
}

export function pointOf(x: number, samples: readonly number[]): Point {
  const { median, min, max } = spreadOf(samples);
  return { x, y: median, low: min, high: max };
}

/** The event loop in milliseconds, for each way of running a model at each x. The ways take turns, and must agree. */
export function compare(
  { rounds }: Bench,
  xs: readonly number[],
  modelAt: (x: number) => readonly string[],
  ways: Readonly<Record<string, readonly string[]>>,
): Series[] {
  const byX = xs.map((x) => {
    const runs = Array.from({ length: rounds }, () =>
      Object.values(ways).map(
        (flags) => JSON.parse(runNode([CLI, 'run', ...modelAt(x), ...flags, '--json']).stdout) as Report,
      ),
    );
    if (new Set(runs.flat().map(({ digest }) => digest)).size > 1) {
      throw new Error(`The results differ for ${modelAt(x).join(' ')}`);
    }
    return runs;
  });
  return Object.keys(ways).map((label, way) => ({
    label,
    colour: way,
    points: xs.map((x, place) =>
      pointOf(
        x,
        byX[place].map((round) => 1000 * round[way].seconds.simulate),
      ),
    ),
  }));
}

/** Of optimistic workers. */
export function speedupOf({ rounds, pick }: Bench, model: readonly string[], workers: readonly number[]): Speedup {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
  const flags = {
    workers: workers.join(),
    rounds,
    limit: pick(3, 0.6),
    sync: 'optimistic',
    out: join(folder, 'speedup.svg'),
  };
  try {
    const given = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    const { sync, cores, points, calibration } = JSON.parse(
      runNode([CLI, 'speedup', ...model, ...given, '--json']).stdout,
    ) as Speedup;
    return { sync, cores, points, calibration };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The measured speedup, or else the predicted one. */
export function speedupAt({ points }: Speedup, workers: number): number {
  const point = points.find((each) => each.workers === workers);
  return (point?.measured ?? point?.predicted)?.speedup ?? NaN;
}

export function notesOnPredictions(studies: readonly Speedup[]): string[] {
  const errors = studies.flatMap(({ points }) => points.flatMap(({ predictionError }) => predictionError ?? []));
  const percent = (share: number): string => `${share > 0 ? '+' : ''}${Math.round(100 * share)}%`;
  const error =
    errors.length === 0 ? 'unknown' : `${percent(Math.min(...errors))} to ${percent(Math.max(...errors))} on 2 workers`;
  return ['dashed: predicted on the virtual cluster', `the prediction's error is ${error}`];
}
