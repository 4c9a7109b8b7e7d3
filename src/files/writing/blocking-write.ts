import { writeSync } from 'node:fs';

/** Node reads and writes less than 2 GiB in one call. */
export const MOST_BYTES_AT_ONCE = 1 << 30;
const SHORTEST_WAIT_MS = 0.05;
const LONGEST_WAIT_MS = 20;
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

const writers = new Map<number, (content: string | Uint8Array) => void>();

/** Lets the command line treat an output named /dev/stdout as it does all that is printed. */
export function setDescriptorWriter(descriptor: number, write: (content: string | Uint8Array) => void): void {
  writers.set(descriptor, write);
}

/** Writes through the writer that is set for the descriptor, or else with `writeAll`. */
export function writeOutput(descriptor: number, content: string | Uint8Array): void {
  const write = writers.get(descriptor);
  if (write === undefined) writeAll(descriptor, content);
  else write(content);
}

/**
 * Writes all of `content`, and waits for a slow reader even if the descriptor is non-blocking. If the reader has
 * stalled, `onStall` is handed the rest.
 */
export function writeAll(descriptor: number, content: string | Uint8Array, onStall?: (rest: Uint8Array) => void): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let at = 0, waitMs = SHORTEST_WAIT_MS; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes.subarray(at, at + MOST_BYTES_AT_ONCE));
      waitMs = SHORTEST_WAIT_MS;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      if (waitMs === LONGEST_WAIT_MS && onStall !== undefined) return onStall(bytes.subarray(at));
      sleep(waitMs);
      waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
    }
  }
}

/** Blocks the thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait(NEVER_SET, 0, 0, milliseconds);
}
