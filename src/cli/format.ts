import { formatValue, type SummaryText } from '../loading/summary-text.js';
import type { Params } from '../model/port-list.js';
import type { ParallelReport } from '../parallel/index.js';
import { totalTransitions, type Report } from '../simulation/report.js';

export interface Outcome {
  readonly params: Params;
  readonly report: Report | ParallelReport;
  /** A summary that fails does not take the report of a long run with it. */
  readonly summary?: SummaryText;
  readonly summaryFailure?: unknown;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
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

export function formatText(model: string, { params, report, summary }: Outcome): string {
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
  if ('parallel' in report) {
    const { workers, threads, sync } = report.parallel;
    rows.push(['workers', `${workers} in ${sync}, on ${threads} ${threads === 1 ? 'thread' : 'threads'}`]);
  }
  const results = summary?.rows ?? [];
  const title = `${model} ${formatParams(params)}`.trimEnd();
  return `${title}\n${formatRows(rows)}${results.length > 0 ? `summary\n${formatRows(results)}` : ''}`;
}

export function formatJson({ report, summary }: Outcome): string {
  const { parallel, ...common } = report as ParallelReport;
  const tail = parallel === undefined ? '' : `,"parallel":${JSON.stringify(parallel)}`;
  return `${JSON.stringify(common).slice(0, -1)},"summary":${summary?.json ?? 'null'}${tail}}\n`;
}
