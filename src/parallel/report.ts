import type { Report } from '../simulation/api/report.js';
import type { Sync } from '../simulation/options/protocols.js';

/** The protocol of a run, and why it was picked. */
export type ProtocolChoice = Pick<ParallelReport['parallel'], 'sync' | 'syncReason'>;

/** What one worker has done in the whole run. */
export interface WorkerStatistics {
  /** The transitions that can no longer be undone. */
  readonly committed: number;
  /** The committed transitions, and those that were rolled back. */
  readonly executed: number;
  /** How often it has rolled back. */
  readonly rollbacks: number;
  /** The transitions that memoization has saved it. */
  readonly memoHits: number;
  /** The committed messages that it has sent to other workers. */
  readonly remoteMessages: number;
  /** The messages that it has sent and then cancelled. */
  readonly antiMessages: number;
  /** The rounds in which global virtual time was worked out. */
  readonly gvtRounds: number;
  /** The most memory that it has held for undoing steps. */
  readonly peakHistoryBytes: number;
}

/** The report of a run with workers. */
export interface ParallelReport extends Report {
  /** How the workers fared. Unlike the rest of a report, most of this depends on how the threads happened to run. */
  readonly parallel: {
    readonly workers: number;
    readonly threads: number;
    /** On a cluster: the number of worker processes that the run has now. */
    readonly machines?: number;
    /** On a cluster: how often the run has gone back after losing a worker process. */
    readonly recoveries?: number;
    /** The protocol that ran. */
    readonly sync: Sync;
    /** Why that protocol was picked, if the options left it open. */
    readonly syncReason?: string;
    readonly rollbacks: number;
    readonly memoHits: number;
    /** How many units have changed workers. */
    readonly relocations: number;
    /** Why a relocation was left out, if one was. */
    readonly warning?: string;
    /** The committed transitions over the executed ones. It is 1 if nothing was rolled back. */
    readonly efficiency: number;
    readonly perWorker: readonly (WorkerStatistics & { readonly efficiency: number })[];
  };
}

export function reportOnWorkers(
  setup: Pick<ParallelReport['parallel'], 'threads' | 'machines' | 'recoveries' | 'sync' | 'syncReason'>,
  { relocations, warning }: { readonly relocations: number; readonly warning: string | undefined },
  workers: readonly WorkerStatistics[],
): ParallelReport['parallel'] {
  const sum = (key: keyof WorkerStatistics): number => workers.reduce((total, worker) => total + worker[key], 0);
  const efficiencyOf = (committed: number, executed: number): number => (executed === 0 ? 1 : committed / executed);
  return {
    workers: workers.length,
    ...setup,
    rollbacks: sum('rollbacks'),
    memoHits: sum('memoHits'),
    relocations,
    ...(warning !== undefined && { warning }),
    efficiency: efficiencyOf(sum('committed'), sum('executed')),
    perWorker: workers.map((worker) => ({ ...worker, efficiency: efficiencyOf(worker.committed, worker.executed) })),
  };
}

export function addStatistics(own: WorkerStatistics, earlier: WorkerStatistics | undefined): WorkerStatistics {
  const sums = { ...own };
  for (const key of Object.keys(own) as (keyof WorkerStatistics)[]) sums[key] += earlier?.[key] ?? 0;
  return { ...sums, peakHistoryBytes: Math.max(own.peakHistoryBytes, earlier?.peakHistoryBytes ?? 0) };
}
