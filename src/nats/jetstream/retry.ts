// Retries JetStream requests through a restart of the server, or an election among clustered servers.
import { setTimeout as sleep } from 'node:timers/promises';
import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import type { Connection } from '../connection.js';

/**
 * The longest that one election holds up a request. Servers take up to 9 s to replace a leader that is gone, and a
 * request that finds no leader times out after 5 s.
 */
export const ELECTION_MS = 14_000;
const RETRY_MS = 250;
/** JetStream's codes for "temporarily unavailable", "stream is offline" and "consumer is offline". */
const UNAVAILABLE = [10008, 10118, 10119];
const MISSING: readonly number[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];

/** An error that `retry` passes on at once, since another attempt would end in the same way. */
export class PermanentError extends Error {}

/** Whether the server has said that it has no such stream or consumer. */
export function isMissing(error: unknown): boolean {
  return error instanceof JetStreamApiError && MISSING.includes(error.code);
}

/**
 * Whether a request failed only because no server could decide it, as during an election. It is then worth repeating.
 */
export function isUnavailable(error: unknown): boolean {
  const answer = [error, (error as Error).cause].find((each) => each instanceof JetStreamApiError);
  return answer === undefined ? !(error instanceof PermanentError) : UNAVAILABLE.includes(answer.code);
}

/**
 * Repeats `attempt` while JetStream is unavailable. It gives up when no attempt has called `onProgress` for `limitMs`,
 * which by default allows for two elections. The signal that an attempt gets is aborted when that attempt is over.
 */
export async function retry<Result>(
  connection: Connection,
  signal: AbortSignal,
  attempt: (onProgress: () => void, signal: AbortSignal) => Promise<Result>,
  limitMs = 2 * ELECTION_MS,
): Promise<Result> {
  let progressMs = performance.now();
  for (;;) {
    signal.throwIfAborted();
    try {
      return await connection.whileUp(signal, (ended) => attempt(() => (progressMs = performance.now()), ended));
    } catch (error) {
      signal.throwIfAborted();
      const isOverdue = performance.now() - progressMs > limitMs;
      if (!isUnavailable(error) || isOverdue || connection.client.isClosed()) throw error;
    }
    await sleep(RETRY_MS);
  }
}
