import { inspect } from 'node:util';
import { explained } from '../model/errors.js';
import { isRecord } from '../model/names.js';
import type { Params } from '../model/port-list.js';
import type { ParallelReport } from '../parallel/index.js';
import { totalTransitions, type Report } from '../simulation/report.js';

export interface Outcome {
  readonly params: Params;
  readonly report: Report | ParallelReport;
  readonly summary: unknown;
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
  const isPlain = isRecord(summary) && Object.getPrototypeOf(summary) === Object.prototype;
  const results = Object.entries(isPlain ? summary : { value: summary }).map(
    ([name, value]) => [name, formatValue(value)] as const,
  );
  const title = `${model} ${formatParams(params)}`.trimEnd();
  return `${title}\n${formatRows(rows)}${results.length > 0 ? `summary\n${formatRows(results)}` : ''}`;
}

export function formatJson({ report, summary }: Outcome): string {
  const { parallel, ...common } = report as ParallelReport;
  try {
    return `${JSON.stringify({ ...common, summary, parallel }, spellOut)}\n`;
  } catch (error) {
    throw explained('The summary cannot be written as JSON', error);
  }
}

/** JSON would refuse a BigInt, and would silently empty a Map or a Set. */
function spellOut(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof Map)
    return [...value.keys()].some((key) => Object(key) === key) ? [...value] : Object.fromEntries(value);
  if (value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value))
    return [...(value as Iterable<unknown>)];
  return value;
}

function formatValue(value: unknown): string {
  return inspect(value, { depth: 4, breakLength: Infinity, compact: true });
}
