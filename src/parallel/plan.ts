import { availableParallelism } from 'node:os';
import { UsageError } from '../core/errors.js';
import type { Params } from '../core/modelling/port-list.js';
import { checkCount } from '../simulation/options/checks.js';
import { PROTOCOLS } from '../simulation/options/protocols.js';
import { splitOptions } from '../simulation/options/settings.js';
import type { FileLoader } from './file-loader.js';
import { checkWorkerOptions, type ParallelOptions } from './options.js';
import { createSharedMemory, type SharedMemory } from './transport/shared-memory.js';

const MOST_WORKERS = 64;
/** Every pair of workers has a ring buffer, and every worker reports to all others in each round of GVT. */
export const MOST_ON_A_CLUSTER = 128;

/** All that a thread needs to know of a parallel run, in a form that can cross threads. */
export interface Plan {
  readonly path: string;
  readonly params: Params;
  /** The options that the table does not keep on the controlling thread, with absolute paths for their files. */
  readonly options: ParallelOptions;
  readonly workers: number;
  readonly threads: number;
  readonly memory: SharedMemory;
  /** On a cluster: the machine of each worker. */
  readonly machineOf?: readonly number[];
  /** On a cluster: the parameters that name files, with the paths that those have on this machine. */
  readonly movedParams?: Params;
}

/** Checks the options, without running any file. */
export function planRun(file: string | URL, given: ParallelOptions, loader: FileLoader): Plan {
  const [{ cluster }, located] = splitOptions(given, 'threads');
  const cores = Math.min(availableParallelism(), MOST_WORKERS);
  const {
    workers = cores,
    threads = Math.min(workers, cores),
    params = {},
    ...options
  } = loader.locatePlugIns(located);
  if (cluster !== undefined && given.threads !== undefined) {
    throw new UsageError('threads is for one machine. On a cluster, each worker process has its own --cores');
  }
  const protocol = options.sync && PROTOCOLS[options.sync];
  if (cluster !== undefined && protocol?.needsSharedMemory === true) {
    throw new UsageError(`${protocol.title} needs shared memory, so the workers of a cluster are optimistic`);
  }
  checkCount('workers', workers, cluster === undefined ? MOST_WORKERS : MOST_ON_A_CLUSTER);
  checkCount('threads', threads, workers, `the number of workers, ${workers}`);
  checkWorkerOptions(options, workers);
  const path = loader.locateModel(file);
  const memory = createSharedMemory(workers, threads, cluster === undefined ? undefined : Array(workers).fill(true));
  return { path, params, options, workers, threads, memory };
}
