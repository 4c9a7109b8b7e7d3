// What the submitter of a sweep and the worker processes say to each other.
import type { Outcome, Replication } from '../replication.js';

/** One work queue serves all sweeps, each with a subject and a consumer of its own. */
export const STREAM = 'WARPDEVS_SWEEPS';
export const ALL_WORK = 'warpdevs.work.*';
export const CALLS = 'warpdevs.sweeps';

export function namesOf(sweep: string): Record<'work' | 'results' | 'consumer' | 'files', string> {
  return {
    work: `warpdevs.work.${sweep}`,
    results: `warpdevs.results.${sweep}`,
    consumer: `sweep-${sweep}`,
    files: `files-${sweep}`,
  };
}

/** It is repeated for as long as the sweep lasts, so a worker can join at any time, and knows when to stop. */
export interface Call {
  readonly sweep: string;
  readonly version: string;
  readonly patienceMs: number;
  readonly isOver: boolean;
  /** Jobs that some worker is still at, though they have their outcome. */
  readonly settled: readonly number[];
}

/** Its files have the names under which they travel. */
export interface Job extends Replication {
  readonly number: number;
  readonly namesOfParams: Readonly<Record<string, string>>;
}

/** Without an outcome, it shows that a worker is there, and which jobs it has. */
export interface Word {
  readonly number?: number;
  readonly outcome?: Outcome;
  readonly underWay?: readonly number[];
}
