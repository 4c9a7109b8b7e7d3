// How a sweep is spread over a cluster, and the messages that this takes.
//
// The submitter (`QueueRunner`) puts each replication as a job into a JetStream work queue (`WorkQueue`), and keeps
// announcing the sweep. A worker process that hears the announcement starts a `JobPuller`, which downloads the model's
// files and pulls a job for each free core. A delivery is a lease: the server gives the job to another worker process
// unless the holder renews the lease within the timeout. The outcome goes straight to the submitter over a reliable
// link, and the job is acknowledged to the queue only after the submitter has confirmed it.
//
// Invariant: the submitter keeps every job until it has its outcome, and queues it again if the server loses it. So a
// job runs at least once, and only its first outcome counts. A replication is determined by its seed, so it does not
// matter which attempt is the first.
import type { Manifest } from '../../../nats/jetstream/object-store.js';
import type { Frame } from '../../../nats/transport/reliable-link.js';
import type { Outcome, Replication } from '../replication.js';

/** The subject on which all submitters announce their sweeps. */
export const ANNOUNCEMENT_SUBJECT = 'warpdevs.sweeps';

/** The subject on which the submitter of a sweep listens to the worker processes. */
export function resultsSubjectOf(sweep: string): string {
  return `warpdevs.results.${sweep}`;
}

/** Where the jobs of a sweep wait. */
export interface QueueAddress {
  readonly stream: string;
  readonly subject: string;
  readonly consumer: string;
}

/**
 * The submitter's heartbeat. It is repeated for as long as the sweep lasts, so a worker process can join at any time,
 * and can tell when to stop.
 */
export interface Announcement {
  /** The unique id of the sweep. */
  readonly sweep: string;
  /** The submitter's `ownSignature`. A worker process with another signature ignores the sweep. */
  readonly signature: string;
  readonly timeoutMs: number;
  readonly isOver: boolean;
  /** Jobs that already have an outcome, but that some worker process is still running. It should abandon them. */
  readonly settled: readonly number[];
  /**
   * Where the model's files and the jobs are. Either one changes if the server loses it and the submitter stores it
   * again.
   */
  readonly files?: Manifest;
  readonly queue?: QueueAddress;
}

/** A replication whose paths are replaced by the names of the files in the bundle. */
export interface Job extends Replication {
  readonly number: number;
  /** For each parameter whose value is a path, the name of that file in the bundle. */
  readonly namesOfParams: Readonly<Record<string, string>>;
}

/**
 * A large job is queued as its number alone, since one large message would hold up the heartbeats on a slow line. The
 * worker process then asks the submitter for the job.
 */
export type QueuedJob = Job | number;

/** The heartbeat of a worker process. */
export interface WorkerStatus {
  /** The numbers of the jobs that it is running. */
  readonly running: readonly number[];
  /** Whether it holds a job, or is downloading the files. */
  readonly isBusy: boolean;
  /** The prefix from the manifest of a bundle that it could not download. */
  readonly lostFiles: string | null;
}

/**
 * What a worker process publishes to the submitter: its status, or a frame of the reliable link between the two. The
 * submitter sends its own frames to the reply subject of these messages.
 */
export type WorkerMessage = { readonly status: WorkerStatus } | { readonly frame: Frame };

/**
 * A message over the reliable link, which asks for a job or reports its outcome. The submitter answers each request in
 * order, with the job if it still lacks an outcome, and otherwise with null.
 */
export interface JobRequest {
  readonly number: number;
  readonly outcome?: Outcome;
}
