import { createBarrier } from '../../../native-free/threads/barrier.js';
import { createDoorbells } from '../../../native-free/threads/doorbell.js';
import { createRing } from '../../../native-free/threads/ring.js';

/** The number of doubles in a line. Each has one writer, and is 128 bytes long so that no two share a cache line. */
export const LINE = 16;
// The entries of a thread's line in `statusLines`.
export const NEXT_TIME = 0;
/** Two entries, used in turn: whether the thread has messages that did not fit into its ring buffers. */
export const HAS_BACKLOG = 1;
export const CLOCK = 3;
export const TRANSITIONS = 4;
/** Whether the thread wants all to stop before the next step. */
export const STOP_REQUEST = 5;
/** The number of messages that the thread's workers have sent in this step. */
export const MESSAGES = 6;
// The entries of a worker's line in `clocks`: the time of its latest step, and GVT as it knows it.
export const WORKER_TIME = 0;
export const SAFE_TIME = 1;

export interface SharedMemory {
  readonly barrier: SharedArrayBuffer;
  readonly doorbells: SharedArrayBuffer;
  readonly statusLines: Float64Array;
  readonly clocks: Float64Array;
  /** One word, which the controlling thread sets to end a segment. */
  readonly pause: Int32Array;
  /** `rings[from][to]` is the ring buffer from one worker to another. */
  readonly rings: readonly (readonly SharedArrayBuffer[])[];
  /** Only a run on a cluster has this. */
  readonly bridge?: BridgeEnd;
}

/** The bridge stands for the workers of all other machines. One doorbell tells it of messages, and one of room. */
export interface BridgeEnd {
  /** Whether each worker is on another machine. */
  readonly isRemote: readonly boolean[];
  readonly messageDoorbell: number;
  readonly roomDoorbell: number;
}

export function createSharedMemory(workers: number, threads: number, isRemote?: readonly boolean[]): SharedMemory {
  const ringBytes = workers <= 8 ? 1 << 18 : 1 << 14;
  const unused = createRing(8);
  const ringFor = (from: number, to: number): SharedArrayBuffer =>
    isRemote?.[from] === true && isRemote[to] ? unused : createRing(ringBytes);
  return {
    barrier: createBarrier(),
    doorbells: createDoorbells(threads + 2),
    statusLines: new Float64Array(new SharedArrayBuffer(8 * LINE * threads)),
    clocks: new Float64Array(new SharedArrayBuffer(8 * LINE * workers)),
    pause: new Int32Array(new SharedArrayBuffer(4)),
    rings: Array.from({ length: workers }, (_, from) => Array.from({ length: workers }, (_, to) => ringFor(from, to))),
    bridge: isRemote && { isRemote, messageDoorbell: threads, roomDoorbell: threads + 1 },
  };
}
