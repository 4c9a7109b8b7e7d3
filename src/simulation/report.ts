import { formatDigest, type DigestPart } from '../kernel/digest.js';
import type { Counts } from '../kernel/kernel.js';
import type { TimeGrid } from '../kernel/time-grid.js';
import { UsageError } from '../model/errors.js';
import { findUnknownOption } from '../model/names.js';
import { demand } from './options.js';

/** Where a simulation stands after a run. Counts and seconds add up over all its runs. */
export interface Report {
  readonly time: number;
  readonly transitions: { readonly internal: number; readonly external: number; readonly confluent: number };
  /** Deliveries to atomic models. */
  readonly messages: number;
  readonly seconds: { readonly setup: number; readonly simulate: number };
  /** A hash of every model's state and next event time. */
  readonly digest: string;
}

export interface Progress {
  readonly time: number;
  readonly transitions: number;
}

export interface RunOptions {
  /** Inclusive. Without it, the run goes on until every model is passive. */
  readonly until?: number;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

export const PROGRESS_INTERVAL_MS = 100;

/** Checks the options of a run that starts at `now`, and returns its end. */
export function readUntil(options: RunOptions, now: number, grid: TimeGrid | undefined): number {
  const mistake = findUnknownOption(options, ['until', 'onProgress']);
  if (mistake !== undefined) throw new UsageError(`run(): ${mistake}`);
  const { until: asked = Infinity, onProgress } = options;
  const until = typeof asked === 'number' ? (grid?.tidy(asked) ?? asked) : NaN;
  demand(until >= now, 'until', `a number no earlier than the clock, ${now}`, asked);
  demand(onProgress === undefined || typeof onProgress === 'function', 'onProgress', 'a function', onProgress);
  return until;
}

export function totalTransitions({ internal, external, confluent }: Report['transitions']): number {
  return internal + external + confluent;
}

/** What one kernel adds to a report. */
export interface ReportPart {
  readonly counts: Counts;
  readonly digest: DigestPart;
}

export function createReport(time: number, seconds: Report['seconds'], parts: readonly ReportPart[]): Report {
  const sum = (key: keyof Counts): number => parts.reduce((total, { counts }) => total + counts[key], 0);
  return {
    time,
    transitions: { internal: sum('internal'), external: sum('external'), confluent: sum('confluent') },
    messages: sum('messages'),
    seconds: { ...seconds },
    digest: formatDigest(parts.map(({ digest }) => digest)),
  };
}
