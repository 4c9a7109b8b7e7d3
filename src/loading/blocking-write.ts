import { writeSync } from 'node:fs';

/** One call of Node's takes less than 2 GiB. */
export const MOST_BYTES_AT_ONCE = 1 << 30;
const SHORTEST_WAIT_MS = 0.05;
const LONGEST_WAIT_MS = 20;
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** Writes all of it, and waits for a slow reader even if the descriptor is one that does not block. */
export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let at = 0, waitMs = SHORTEST_WAIT_MS; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes.subarray(at, at + MOST_BYTES_AT_ONCE));
      waitMs = SHORTEST_WAIT_MS;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      sleep(waitMs);
      waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
    }
  }
}

/** Blocks the thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait(NEVER_SET, 0, 0, milliseconds);
}
