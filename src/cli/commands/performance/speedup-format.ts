import type { LineChart, Panel } from '../../../experiments/charts/line-chart.js';
import { curvesOf } from '../../../experiments/speedup/curves.js';
import type { Figures, Speedup, SpeedupPoint } from '../../../experiments/speedup/study.js';
import { formatColumns, formatShare } from '../../output/format.js';

export function formatSpeedup(title: string, speedup: Speedup): string {
  const cells = ({ seconds, speedup: ratio, efficiency }: Figures): string[] => [
    seconds.toFixed(3),
    `${ratio.toFixed(2)}×`,
    formatShare(efficiency),
  ];
  const rows = speedup.points.flatMap((point) => {
    const { workers, measured, predicted, problem } = point;
    return [
      ...(measured === undefined ? [] : [[String(workers), ...cells(measured), 'measured']]),
      ...(predicted === undefined ? [] : [[String(workers), ...cells(predicted), describePrediction(point)]]),
      ...(problem === undefined ? [] : [[String(workers), '-', '-', '-', `not predicted: ${problem}`]]),
    ];
  });
  const titles = ['workers', 'seconds', 'speedup', 'efficiency'];
  const lines = formatColumns([titles, ...rows.map((row) => row.slice(0, -1))]);
  const table = lines.map((line, index) => `  ${line}${index === 0 ? '' : `  ${rows[index - 1].at(-1)}`}`);
  return [title, ...notesOn(speedup).slice(0, 2), ...table, ''].join('\n');
}

export function chartOf(title: string, speedup: Speedup, warnings: readonly string[]): LineChart {
  const { points } = speedup;
  const panel = (measure: 'speedup' | 'efficiency', up: Panel['up']): Panel => {
    const ideal = points.map(({ workers }) => ({ x: workers, y: measure === 'speedup' ? workers : 1 }));
    const guide = { label: 'ideal', colour: 7, style: 'guide', points: ideal } as const;
    const series = [...curvesOf(points, measure, '', [0, 1]), guide];
    return { title: measure, across: { label: 'workers', scale: 'steps' }, up, series };
  };
  const panels = [
    panel('speedup', { label: 'times as fast as one core', scale: 'log' }),
    panel('efficiency', { label: 'speedup per worker', scale: 'from zero' }),
  ];
  return { title, notes: [...notesOn(speedup), ...warnings], panels };
}

function notesOn({ sync, cores, points }: Speedup): string[] {
  const errors = points.flatMap(({ workers, predictionError }) =>
    predictionError === undefined ? [] : `${signed(predictionError)} at ${workers} workers`,
  );
  const least = Math.min(...points.map(({ predicted }) => predicted?.covered ?? 1));
  return [
    `the event loop of ${sync} workers against one core: measured up to ${cores} here, and predicted on the virtual cluster`,
    errors.length === 0
      ? "the prediction's error is unknown, since no point has both"
      : `the prediction's error: ${errors.slice(0, 5).join(', ')}`,
    ...(least < 1
      ? [`some predictions are extrapolated from the start of the run, at least ${formatShare(least)} of it`]
      : []),
  ];
}

function describePrediction({ predicted, predictionError }: SpeedupPoint): string {
  const { covered = 1 } = predicted ?? {};
  const error = predictionError === undefined ? '' : `, error ${signed(predictionError)}`;
  return `predicted${covered < 1 ? ` from the first ${formatShare(covered)} of the run` : ''}${error}`;
}

function signed(share: number): string {
  return `${share > 0 ? '+' : ''}${formatShare(share)}`;
}
