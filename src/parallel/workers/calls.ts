// The calls that partitions with workers take besides `PARTITION_CALLS`, and the form in which calls cross threads.
import { PARTITION_CALLS, type CallEffect, type MethodOf } from '../../simulation/partition/worker-pool.js';
import type { Failure } from '../transport/failure.js';
import type { ThreadPartition } from './thread-partition.js';
import type { WorkerPartition } from './worker-partition.js';

export const WORKER_CALLS = {
  ...PARTITION_CALLS,
  setAllocation: 'special',
  receiveMigrants: 'special',
  statistics: 'special',
  allocate: 'query',
  allocation: 'query',
  applyRules: 'query',
  packMigrants: 'query',
  reviewLoad: 'query',
  takeLoad: 'query',
} as const satisfies Record<MethodOf<WorkerPartition>, CallEffect>;

export const THREAD_CALLS = {
  ...WORKER_CALLS,
  adopt: 'special',
  describe: 'special',
  chooseByTrial: 'query',
  measureByTrial: 'query',
  packForeignRows: 'query',
  packSummary: 'query',
  stateOf: 'query',
  statesOf: 'query',
  summaryText: 'query',
} as const satisfies Record<MethodOf<ThreadPartition>, CallEffect>;

export type Method = keyof typeof THREAD_CALLS;

export interface Call {
  readonly method: Method;
  readonly args: readonly unknown[];
}

export type Answer = { readonly result: unknown } | { readonly failure: Failure };
