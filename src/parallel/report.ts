import type { Report } from '../simulation/api/report.js';
import type { Sync } from '../simulation/options/protocols.js';

/** The protocol of a run, and why it was picked. */
export type ProtocolChoice = Pick<ParallelReport['parallel'], 'sync' | 'syncReason'>;

export interface WorkerStatistics {
  /** Transitions that stand. */
  readonly committed: number;
  /** Those, and the ones that were rolled back. */
  readonly executed: number;
  readonly rollbacks: number;
  readonly memoHits: number;
  /** Committed messages to other workers. */
  readonly remoteMessages: number;
  /** Messages that were sent and then taken back. */
  readonly antiMessages: number;
  readonly gvtRounds: number;
  readonly peakHistoryBytes: number;
}

export interface ParallelReport extends Report {
  /** Unlike the rest of a report, most of this depends on how the threads happened to run. */
  readonly parallel: {
    readonly workers: number;
    readonly threads: number;
    /** On a cluster: the worker processes that it has now, and how often it has gone back after losing one. */
    readonly machines?: number;
    readonly recoveries?: number;
    readonly sync: Sync;
    /** Why that protocol was picked, if the options left it open. */
    readonly syncReason?: string;
    readonly rollbacks: number;
    readonly memoHits: number;
    /** The units that have changed workers. */
    readonly relocations: number;
    /** Why a relocation was left out, if one was. */
    readonly warning?: string;
    /** Committed over executed transitions. */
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
