// Each thread runs a block of consecutive workers, and the blocks differ in size by one at most.
import { range } from '../../../native-free/columns.js';

export interface ThreadCounts {
  readonly workers: number;
  readonly threads: number;
}

export function workersOf(thread: number, { workers, threads }: ThreadCounts): Int32Array {
  return range(Math.ceil((thread * workers) / threads), Math.ceil(((thread + 1) * workers) / threads));
}

export function threadsByWorker({ workers, threads }: ThreadCounts): Int32Array {
  return range(0, workers).map((worker) => Math.floor((worker * threads) / workers));
}
