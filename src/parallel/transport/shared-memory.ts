import { createBarrier } from '../../../native-free/threads/barrier.js';
import { createDoorbells } from '../../../native-free/threads/doorbell.js';
import { createRing } from '../../../native-free/threads/ring.js';

/** Each thread writes to one line of the board, which is 128 bytes long so that no two share a cache line. */
export const LINE = 16;
// The entries of a line.
export const NEXT_TIME = 0;
/** Two entries, used in turn: whether the thread's rings were too full to take all its mail. */
export const HAS_BACKLOG = 1;
export const CLOCK = 3;
export const TRANSITIONS = 4;
/** Whether the thread wants all to stop before the next step. */
export const STOP_REQUEST = 5;
/** Those that its workers have sent in this step. */
export const MESSAGES = 6;
// The entries of a worker's line in `clocks`.
export const WORKER_TIME = 0;
export const SAFE_TIME = 1;

export interface SharedMemory {
  readonly barrier: SharedArrayBuffer;
  readonly doorbells: SharedArrayBuffer;
  readonly statusLines: Float64Array;
  /** A line for each optimistic worker, with the time of its latest step, and then GVT as it knows it. */
  readonly clocks: Float64Array;
  /** One word, which the main thread sets to end a leg. */
  readonly pause: Int32Array;
  /** `rings[from][to]`, by worker. */
  readonly rings: readonly (readonly SharedArrayBuffer[])[];
  /** On a cluster. */
  readonly bridge?: BridgeEnd;
}

/** The bridge stands for the workers of all other machines, with a bell for new mail and one for room in a ring. */
export interface BridgeEnd {
  /** By worker. */
  readonly isRemote: readonly boolean[];
  readonly mailBell: number;
  readonly roomBell: number;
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
    bridge: isRemote && { isRemote, mailBell: threads, roomBell: threads + 1 },
  };
}
