import type { RingReader, RingWriter } from '../../../native-free/threads/ring.js';

export type RecordWriter = Pick<RingWriter, 'append' | 'ints' | 'doubles' | 'bytes'>;
export type RecordReader = Pick<RingReader, 'next' | 'byteLength' | 'ints' | 'doubles' | 'bytes'>;

/**
 * All that an optimistic worker knows of the world. Records from one worker to another arrive once, whole and in order,
 * after any delay. No call blocks, and any amount may be written, so two workers can never wait for each other's room.
 */
export interface Transport {
  /** By worker, this one included. */
  readonly writers: readonly RecordWriter[];
  readonly readers: readonly RecordReader[];
  /** If records are costly, a worker that has work to do starts a round of GVT no more often than this. */
  readonly roundMs: number;
  /** Sends what it can of the written records. Returns whether all have gone. */
  flush(): boolean;
  /** Brings what has arrived into the readers. Returns whether there was anything, if only part of a record. */
  poll(): boolean;
  nowMs(): number;
}

/** Between machines. */
export const CLUSTER_ROUND_MS = 20;
