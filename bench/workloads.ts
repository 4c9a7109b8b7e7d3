import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';

/** A built-in model with its parameters, and adevs's results for it. */
export interface Workload {
  readonly model: string;
  readonly params: Readonly<Record<string, string | number>>;
  readonly until: number | null;
  readonly transitions: { readonly internal: number; readonly external: number; readonly confluent: number };
  readonly messages: number;
  readonly summary: Readonly<Record<string, number>>;
  readonly headline: boolean;
}

export type Case = Pick<Workload, 'model' | 'params' | 'until'>;

function read(file: string): Workload[] {
  return JSON.parse(readFileSync(new URL(file, import.meta.url), 'utf8')) as Workload[];
}

export const HEADLINE = read('./expected.json').filter(({ headline }) => headline);
export const [FACTORY, LONG_FACTORY] = read('./expected-factory.json').filter(({ headline }) => headline);
export const FIRE_300 = HEADLINE.filter(({ params }) => params.size === 300)[0];

export function nameOf({ model, params }: Pick<Workload, 'model' | 'params'>): string {
  return [model, ...Object.values(params)].join(' ');
}

export function argumentsOf({ params, until }: Pick<Workload, 'params' | 'until'>): string[] {
  const pairs = Object.entries(params).flatMap(([name, value]) => ['--param', `${name}=${value}`]);
  return [...pairs, '--until', String(until ?? Infinity)];
}

/** Throws unless the counts are exact and the summary is right to 1e-9. */
export function checkResult(workload: Workload, result: Pick<Workload, 'transitions' | 'messages' | 'summary'>): void {
  const isClose = ([name, value]: [string, number]): boolean => Math.abs(result.summary[name] - value) <= 1e-9 * value;
  const countsMatch =
    result.messages === workload.messages && isDeepStrictEqual(result.transitions, workload.transitions);
  if (countsMatch && Object.entries(workload.summary).every(isClose)) return;
  throw new Error(`Wrong result for ${nameOf(workload)}: ${JSON.stringify(result)}`);
}
