import type { Counts } from '../../core/kernel/kernel.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { formatDigest, type DigestPart } from '../../core/kernel/state/digest.js';
import type { TimeGrid } from '../../core/kernel/step/time-grid.js';
import { isRecord } from '../../core/names.js';
import { checkNames, demand } from '../options/checks.js';
import type { States } from './states.js';

/** Where a simulation stands after a run. Counts and seconds add up over all its runs. */
export interface Report {
  readonly time: number;
  readonly transitions: { readonly internal: number; readonly external: number; readonly confluent: number };
  /** Deliveries to atomic models. */
  readonly messages: number;
  readonly seconds: { readonly setup: number; readonly simulate: number };
  /** A hash of every model's state and next event time. */
  readonly digest: string;
  /** Why the run returned before its end, if it did. */
  readonly stopped?: 'pause' | 'condition';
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
  /** Ends the run after a step: a test of all states after each step, or tests of single models after their transitions. */
  readonly stopWhen?: ((run: States) => boolean) | StopConditions;
}

/** How a run is steered, with its condition in the form that the engine or the conductor takes. */
export interface RunRequest extends Omit<RunOptions, 'stopWhen'> {
  readonly stopWhen?: StopConditions | string | (() => unknown);
  /** Whether `until` is to be taken as it is, even if it is close to a point of the grid. */
  readonly isExact?: boolean;
  /** Awaited between legs. */
  readonly yieldToHost?: () => Promise<unknown>;
}

export const PROGRESS_INTERVAL_MS = 100;

export function checkRunOptions(options: Partial<Record<keyof RunOptions, unknown>>): void {
  checkNames('run()', options, ['until', 'onProgress', 'stopWhen']);
  const { onProgress, stopWhen = '' } = options;
  demand(onProgress === undefined || typeof onProgress === 'function', 'onProgress', 'a function', onProgress);
  const isCondition = typeof stopWhen === 'string' || typeof stopWhen === 'function' || areConditions(stopWhen);
  demand(isCondition, 'stopWhen', 'a function, or an object of functions by path', stopWhen);
}

export function areConditions(value: unknown): value is StopConditions {
  return isRecord(value) && Object.values(value).every((test) => typeof test === 'function');
}

/** The end of a run that starts at `now`. */
export function readUntil(
  { until: asked = Infinity }: Pick<RunOptions, 'until'>,
  now: number,
  grid: TimeGrid | undefined,
): number {
  const until = typeof asked === 'number' ? (grid?.correctRounding(asked) ?? asked) : NaN;
  demand(until >= now, 'until', `a number no earlier than the clock, ${now}`, asked);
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

export const NO_COUNTS: Counts = { internal: 0, external: 0, confluent: 0, messages: 0 };

export function addCounts(parts: readonly Counts[]): Counts {
  const sum = (key: keyof Counts): number => parts.reduce((total, counts) => total + counts[key], 0);
  return {
    internal: sum('internal'),
    external: sum('external'),
    confluent: sum('confluent'),
    messages: sum('messages'),
  };
}

export function createReport(time: number, seconds: Report['seconds'], parts: readonly ReportPart[]): Report {
  const { messages, ...transitions } = addCounts(parts.map(({ counts }) => counts));
  return {
    time,
    transitions,
    messages,
    seconds: { ...seconds },
    digest: formatDigest(parts.map(({ digest }) => digest)),
  };
}
