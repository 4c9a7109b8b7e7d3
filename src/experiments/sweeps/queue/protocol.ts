// What the submitter of a sweep and the worker processes say to each other.
import type { Manifest } from '../../../nats/jetstream/object-store.js';
import type { Frame } from '../../../nats/transport/reliable-link.js';
import type { Outcome, Replication } from '../replication.js';

export const ANNOUNCEMENT_SUBJECT = 'warpdevs.sweeps';

export function resultsSubjectOf(sweep: string): string {
  return `warpdevs.results.${sweep}`;
}

/** Where the jobs of a sweep wait. */
export interface QueueAddress {
  readonly stream: string;
  readonly subject: string;
  readonly consumer: string;
}

/** It is repeated for as long as the sweep lasts, so a worker can join at any time, and knows when to stop. */
export interface Announcement {
  readonly sweep: string;
  readonly signature: string;
  readonly timeoutMs: number;
  readonly isOver: boolean;
  /** Jobs that some worker is still at, though they have their outcome. */
  readonly settled: readonly number[];
  /** Each changes if the server has lost it. */
  readonly files?: Manifest;
  readonly queue?: QueueAddress;
}

/** Its files have the names under which they travel. */
export interface Job extends Replication {
  readonly number: number;
  readonly namesOfParams: Readonly<Record<string, string>>;
}

/** A job that is large waits in the queue as its number, since one message is to hold no line for long. */
export type QueuedJob = Job | number;

export interface WorkerStatus {
  /** The jobs that run. */
  readonly running: readonly number[];
  /** Whether it has a job, or is getting the files. */
  readonly isBusy: boolean;
  /** The prefix of files that it cannot get. */
  readonly lostFiles: string | null;
}

/** From a worker. The frames are those of its link to the submitter, which sends its own to the subject for replies. */
export type WorkerMessage = { readonly status: WorkerStatus } | { readonly frame: Frame };

/** Over the link. The submitter answers each in turn, with the job if that is still open, and else with null. */
export interface JobRequest {
  readonly number: number;
  readonly outcome?: Outcome;
}
