// Formats the report of a run, and the numbers and tables that all commands print.
import type { Params } from '../../core/modelling/port-list.js';
import type { ParallelReport } from '../../parallel.js';
import type { Lateness } from '../../simulation/api/real-time.js';
import { totalTransitions, type Report } from '../../simulation/api/report.js';
import { formatValue, type SummaryText } from '../../files/writing/summary-text.js';
import { PROTOCOLS } from '../../simulation/options/protocols.js';

/** What a finished run has to report. */
export interface Outcome {
  readonly params: Params;
  readonly report: (Report | ParallelReport) & { readonly lateness?: Lateness };
  readonly summary?: SummaryText;
  /** What went wrong after the run itself, as in saving a file. */
  readonly failures: readonly unknown[];
  /** Whether the run has passed the rollback check. */
  readonly isChecked?: boolean;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Such as `1 thread` or `2 threads`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatShare(share: number): string {
  return `${(100 * share).toFixed(Math.abs(share) < 0.1 && share !== 0 ? 1 : 0)}%`;
}

/** Right-aligned columns. */
export function formatColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = columnWidths(rows);
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
}

export function formatParams(params: Params): string {
  return Object.entries(params)
    .map(([name, value]) => `${name}=${typeof value === 'string' ? value : formatValue(value)}`)
    .join(' ');
}

/** Left-aligned and indented columns, with a line end after each row. */
export function formatRows(rows: readonly (readonly string[])[]): string {
  const widths = columnWidths(rows);
  const pad = (cell: string, column: number): string =>
    column + 1 < widths.length ? cell.padEnd(widths[column]) : cell;
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd() + '\n').join('');
}

function columnWidths(rows: readonly (readonly string[])[]): number[] {
  return (rows[0] ?? []).map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
}

export function formatText(model: string, { params, report, summary, isChecked }: Outcome): string {
  const { time, transitions, messages, seconds, digest } = report;
  const total = totalTransitions(transitions);
  const kinds = Object.entries(transitions).map(([kind, count]) => `${formatCount(count)} ${kind}`);
  const rows = [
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

function workerRows(parallel: ParallelReport['parallel']): string[][] {
  const { workers, threads, machines, recoveries = 0, sync, syncReason, relocations, perWorker } = parallel;
  const hosts = machines === undefined ? '' : ` of ${counted(machines, 'machine')}`;
  const place = threads === 0 ? 'a virtual cluster' : counted(threads, 'thread') + hosts;
  const rows = [['workers', `${workers} ${sync === 'lockstep' ? 'in lockstep' : sync}, on ${place}`]];
  if (syncReason !== undefined) rows.push(['', `picked because ${syncReason}`]);
  if (recoveries > 0) rows.push(['recoveries', formatCount(recoveries)]);
  if (relocations > 0) rows.push(['relocations', formatCount(relocations)]);
  if (!PROTOCOLS[sync].rollsBack) return rows;
  const titles = ['committed', 'efficiency', 'rollbacks', 'memo hits', 'remote', 'cancelled', 'GVT rounds', 'history'];
  const cells = perWorker.map(({ committed, efficiency, peakHistoryBytes, ...counts }) => [
    formatCount(committed),
    `${(100 * efficiency).toFixed(1)}%`,
    ...[counts.rollbacks, counts.memoHits, counts.remoteMessages, counts.antiMessages].map(formatCount),
    formatCount(counts.gvtRounds),
    `${(peakHistoryBytes / 1e6).toFixed(1)} MB`,
  ]);
  const lines = formatColumns([titles, ...cells]);
  return [...rows, ...lines.map((line, index) => [index === 0 ? '' : `worker ${index - 1}`, line])];
}

export function formatJson({ report, summary }: Outcome): string {
  const { parallel, ...common } = report as ParallelReport;
  const tail = parallel === undefined ? '' : `,"parallel":${JSON.stringify(parallel)}`;
  return `${JSON.stringify(common).slice(0, -1)},"summary":${summary?.json ?? 'null'}${tail}}\n`;
}
