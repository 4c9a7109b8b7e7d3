import type { Activity } from '../../core/kernel/activity/totals.js';
import type { Params } from '../../core/modelling/port-list.js';
import type { ParallelReport } from '../../parallel.js';
import type { Lateness } from '../../simulation/api/real-time.js';
import { totalTransitions, type Report } from '../../simulation/api/report.js';
import { formatValue, type SummaryText } from '../../simulation/api/summary-text.js';
import { csvRow } from '../../simulation/tracing/escaping.js';

export interface Outcome {
  readonly params: Params;
  readonly report: (Report | ParallelReport) & { readonly lateness?: Lateness };
  readonly summary?: SummaryText;
  /** What went wrong after the run. */
  readonly failures: readonly unknown[];
  /** Whether it has passed the rollback check. */
  readonly isChecked?: boolean;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatShare(share: number): string {
  return `${(100 * share).toFixed(Math.abs(share) < 0.1 && share !== 0 ? 1 : 0)}%`;
}

/** Right-aligned columns. */
export function formatColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
}

export function formatParams(params: Params): string {
  return Object.entries(params)
    .map(([name, value]) => `${name}=${typeof value === 'string' ? value : formatValue(value)}`)
    .join(' ');
}

/** Rows of a label and a text, with the texts lined up. */
export function formatRows(rows: readonly (readonly [string, string])[]): string {
  const width = rows.reduce((widest, [label]) => Math.max(widest, label.length), 0);
  return rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`.trimEnd() + '\n').join('');
}

export function formatText(model: string, { params, report, summary, isChecked }: Outcome): string {
  const { time, transitions, messages, seconds, digest } = report;
  const total = totalTransitions(transitions);
  const kinds = Object.entries(transitions).map(([kind, count]) => `${formatCount(count)} ${kind}`);
  const rows: [string, string][] = [
    ['time', String(time)],
    ['transitions', `${formatCount(total)} (${kinds.join(', ')})`],
    ['messages', formatCount(messages)],
    ['seconds', `${seconds.setup.toFixed(3)} setup, ${seconds.simulate.toFixed(3)} simulating`],
    ['speed', `${formatCount(total === 0 ? 0 : total / seconds.simulate)} transitions per second`],
    ['digest', digest],
  ];
  if (report.stopped === 'condition') rows.push(['stopped', "by the model's condition"]);
  if (report.lateness !== undefined) {
    const { meanMs, mostMs } = report.lateness;
    rows.push(['late', `${meanMs.toFixed(1)} ms on average, ${mostMs.toFixed(1)} ms at most`]);
  }
  if (isChecked === true) rows.push(['checked', 'every step came out the same after a rollback']);
  if ('parallel' in report) rows.push(...workerRows(report.parallel));
  const results = summary?.rows ?? [];
  const title = `${model} ${formatParams(params)}`.trimEnd();
  return `${title}\n${formatRows(rows)}${results.length > 0 ? `summary\n${formatRows(results)}` : ''}`;
}

function workerRows({
  workers,
  threads,
  machines,
  recoveries = 0,
  sync,
  syncReason,
  relocations,
  perWorker,
}: ParallelReport['parallel']): [string, string][] {
  const some = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  const hosts = machines === undefined ? '' : ` of ${some(machines, 'machine')}`;
  const place = threads === 0 ? 'a virtual cluster' : some(threads, 'thread') + hosts;
  const rows: [string, string][] = [
    ['workers', `${workers} ${sync === 'lockstep' ? 'in lockstep' : sync}, on ${place}`],
  ];
  if (syncReason !== undefined) rows.push(['', `picked because ${syncReason}`]);
  if (recoveries > 0) rows.push(['recoveries', formatCount(recoveries)]);
  if (relocations > 0) rows.push(['relocations', formatCount(relocations)]);
  if (sync === 'lockstep') return rows;
  const titles = ['committed', 'efficiency', 'rollbacks', 'memo hits', 'remote', 'cancelled', 'GVT rounds', 'history'];
  const cells = perWorker.map((worker) => [
    formatCount(worker.committed),
    `${(100 * worker.efficiency).toFixed(1)}%`,
    ...[worker.rollbacks, worker.memoHits, worker.remoteMessages, worker.antiMessages, worker.gvtRounds].map(
      formatCount,
    ),
    `${(worker.peakHistoryBytes / 1e6).toFixed(1)} MB`,
  ]);
  const lines = formatColumns([titles, ...cells]);
  return [...rows, ...lines.map((line, index): [string, string] => [index === 0 ? '' : `worker ${index - 1}`, line])];
}

export function formatJson({ report, summary }: Outcome): string {
  const { parallel, ...common } = report as ParallelReport;
  const tail = parallel === undefined ? '' : `,"parallel":${JSON.stringify(parallel)}`;
  return `${JSON.stringify(common).slice(0, -1)},"summary":${summary?.json ?? 'null'}${tail}}\n`;
}

export const ACTIVITY_HEADER = csvRow(['item', 'from', 'to', 'amount']);

export function activityText({ models, couplings }: Activity): string {
  return [
    ACTIVITY_HEADER,
    ...models.map(({ path, activity }) => csvRow(['activity', path, '', activity])),
    ...couplings.map(({ from, to, messages }) => csvRow(['messages', from, to, messages])),
  ].join('');
}
