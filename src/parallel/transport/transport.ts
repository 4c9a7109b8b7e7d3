import type { RingReader, RingWriter } from '../../../native-free/threads/ring.js';

export type RecordWriter = Pick<RingWriter, 'append' | 'ints' | 'doubles' | 'bytes'>;
export type RecordReader = Pick<RingReader, 'next' | 'byteLength' | 'ints' | 'doubles' | 'bytes'>;

/**
 * How one worker reaches all others. Records from one worker to another arrive once, whole and in order, after any
 * delay. No call blocks, and any amount may be written, so two workers can never wait for each other's room.
 */
export interface Transport {
  /** One for each worker, this one included. */
  readonly writers: readonly RecordWriter[];
  readonly readers: readonly RecordReader[];
  /** If records are costly, a worker that has work to do starts a round of GVT no more often than this. */
  readonly roundMs: number;
  /** Sends what it can of the written records. Returns whether all have gone. */
  flush(): boolean;
  /** Fetches what has arrived for the readers. Returns whether there was anything, even only a part of a record. */
  poll(): boolean;
  nowMs(): number;
}

/** The `roundMs` between machines. */
export const CLUSTER_ROUND_MS = 20;
