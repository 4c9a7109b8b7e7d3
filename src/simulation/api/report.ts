import type { Counts } from '../../core/kernel/kernel.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { formatDigest, type DigestPart } from '../../core/kernel/state/digest.js';
import type { TimeGrid } from '../../core/kernel/step/time-grid.js';
import { isRecord } from '../../core/names.js';
import { checkNames, demand } from '../options/checks.js';
import type { States } from './states.js';

/** Where a simulation stands after a run. Counts and seconds add up over all its runs. */
export interface Report {
  /** The simulated time that the run has reached. */
  readonly time: number;
  /** The number of transitions of each sort. */
  readonly transitions: { readonly internal: number; readonly external: number; readonly confluent: number };
  /** The number of messages that were delivered to atomic models. */
  readonly messages: number;
  /** The wall-clock time that building and simulating have taken. */
  readonly seconds: { readonly setup: number; readonly simulate: number };
  /** A hash of every model's state and next event time. It is the same on every engine. */
  readonly digest: string;
  /** Why the run returned before its end, if it did. */
  readonly stopped?: 'pause' | 'condition';
}

/** How far a run has got. */
export interface Progress {
  /** The simulated time that the run has reached. */
  readonly time: number;
  /** The number of transitions so far. */
  readonly transitions: number;
}

/** The options of one call of `run`. */
export interface RunOptions {
  /** The end time, inclusive. Without it, the run goes on until every model is passive. */
  readonly until?: number;
  /** It is called about ten times a second while the run goes on. */
  readonly onProgress?: (progress: Progress) => void;
  /** Ends the run after a step: a test of all states after each step, or tests of single models after their transitions. */
  readonly stopWhen?: ((run: States) => boolean) | StopConditions;
}

/** What the controller is asked to run. A function as the condition is tested by the controller, after each step. */
export interface RunRequest extends Omit<RunOptions, 'stopWhen'> {
  readonly stopWhen?: StopConditions | string | (() => unknown);
  /** Whether `until` is taken as it is, even if it misses a multiple of the resolution only by rounding. */
  readonly isExact?: boolean;
  /** It is awaited between segments, so that other work gets a turn. */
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

/** Checks the end time of a run that starts at `now`, and returns it. */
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
