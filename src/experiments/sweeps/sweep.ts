import { pointsOf, type Design } from './design.js';
import type { Outcome, ReplicationRunner } from './replication.js';

/** The outcomes of a sweep, indexed by point and then by replication. */
export type Outcomes = readonly (readonly Outcome[])[];

/** A persistent record of finished replications, from which an interrupted sweep can resume. */
export interface Ledger {
  find(point: number, replication: number): Outcome | undefined;
  add(point: number, replication: number, outcome: Outcome): void;
}

export interface SweepProgress {
  /** The finished replications, including those that failed and those that were found in the ledger. */
  readonly done: number;
  readonly resumed: number;
  readonly failed: number;
  readonly total: number;
}

export interface SweepControl {
  readonly ledger?: Ledger;
  readonly signal: AbortSignal;
  readonly onProgress?: (progress: SweepProgress) => void;
}

/**
 * Runs every replication that the ledger lacks, and returns all outcomes. `startRunner` is told how many runs are
 * needed, and is not called if there are none.
 */
export async function sweep(
  { path, axes, replications, until, options }: Design,
  startRunner: (runs: number, signal: AbortSignal) => Promise<ReplicationRunner>,
  { ledger, signal, onProgress }: SweepControl,
): Promise<Outcomes> {
  const points = pointsOf(axes);
  const outcomes = points.map((): Outcome[] => []);
  const missing: [point: number, replication: number][] = [];
  for (let point = 0; point < points.length; point++) {
    for (let replication = 0; replication < replications; replication++) {
      const saved = ledger?.find(point, replication);
      if (saved === undefined) missing.push([point, replication]);
      else outcomes[point][replication] = saved;
    }
  }
  if (missing.length === 0) return outcomes;

  const total = points.length * replications;
  const progress = { done: total - missing.length, resumed: total - missing.length, failed: 0, total };
  const runner = await startRunner(missing.length, signal);
  // All the loops below share this iterator, so each replication is taken by exactly one of them.
  const queue = missing.values();
  let isOver = false;
  const work = async (): Promise<void> => {
    for (const [point, replication] of queue) {
      const seed = options.seed + replication;
      const outcome = await runner.run({ path, params: points[point], until, options: { ...options, seed } });
      if (isOver) return;
      outcomes[point][replication] = outcome;
      ledger?.add(point, replication, outcome);
      progress.done++;
      if ('error' in outcome) progress.failed++;
      onProgress?.(progress);
    }
  };
  try {
    signal.throwIfAborted();
    onProgress?.(progress);
    await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(new Error('The sweep was stopped')));
      Promise.all(Array.from({ length: Math.min(runner.capacity, missing.length) }, work)).then(resolve, reject);
    });
    return outcomes;
  } finally {
    isOver = true;
    await runner.close();
  }
}
