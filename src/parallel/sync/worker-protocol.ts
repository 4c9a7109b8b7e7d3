// What a synchronization protocol is given, and what it must provide. Each protocol runs unchanged on real threads
// and on the virtual cluster, since it meets the other workers only through its `Platform`.
import type { Kernel, KernelOptions } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import type { Protocol, Segment } from '../../simulation/partition/protocol.js';
import type { WorkerStatistics } from '../report.js';
import type { SharedMemory } from '../transport/shared-memory.js';
import type { Transport } from '../transport/transport.js';

export interface WorkerProtocol extends Protocol {
  /** One for each of the partition's workers. */
  readonly kernels: readonly Kernel[];
  statistics(): WorkerStatistics[];
  /** Between segments, when models have moved. `owners` gives the worker of each model. */
  reroute(owners: Int32Array): void;
}

export interface ProtocolSetup {
  readonly network: FlatNetwork;
  /** The worker of each model. */
  readonly owners: Int32Array;
  /** The numbers of this partition's workers. */
  readonly workers: Int32Array;
  /** The options of each worker of the run. */
  readonly options: readonly KernelOptions[];
  readonly platform: Platform;
}

/** Real threads, or the virtual cluster. A protocol asks for one of the two means of meeting the other workers. */
export interface Platform {
  /** For a protocol whose threads meet at a barrier. On the virtual cluster, a timer accounts for each worker's share. */
  sharedMemory(): { memory: SharedMemory; thread: number; timer?: StepTimer };
  /** For a protocol whose workers only exchange messages, and never block. That also works on a cluster. */
  createDriver(): Driver;
}

/** Is told whose work a thread is doing, so that it can predict how long separate threads would take. */
export interface StepTimer {
  /** Returns the test of whether the segment should end. */
  beginSteps(segment: Segment): () => boolean;
  turnTo(worker: number): void;
  synchronize(): void;
}

/** Gives the workers of a partition their turns, and decides what happens while all of them wait. */
export interface Driver {
  /** One for each of the partition's workers. */
  readonly transports: readonly Transport[];
  /** Returns the test of whether the segment should end. */
  beginSegment(segment: Segment, kernels: readonly Kernel[]): () => boolean;
  /** Gives turns until all workers are done. Returns false if another thread has failed. */
  drive(group: WorkerGroup): boolean;
  endSegment(group: WorkerGroup): void;
  /** Tells the other threads that this one has failed. */
  abort?(): void;
}

/** The workers of one partition, as a driver sees them. */
export interface WorkerGroup {
  readonly workers: readonly {
    readonly kernel: Kernel;
    /** The transitions that it has executed, including those that were undone. */
    readonly executed: number;
    /** No worker will execute anything before this. */
    readonly gvt: VirtualTime;
    /** Whether it has reached the end of the segment, and whether it has also sent all that the others need for that. */
    readonly hasStopped: boolean;
    readonly isDone: boolean;
  }[];
  /** Lets a worker do a little. Returns false if it must wait for a message, or for room to send one. */
  turn(index: number): boolean;
  latestStep(): VirtualTime;
}

/** The models of one worker, in ascending order. */
export function modelsOf(owners: Int32Array, worker: number): Int32Array {
  let count = 0;
  for (let model = 0; model < owners.length; model++) count += +(owners[model] === worker);
  const models = new Int32Array(count);
  for (let model = owners.length - 1; count > 0; model--) if (owners[model] === worker) models[--count] = model;
  return models;
}
