import type { MessagePort } from 'node:worker_threads';
import { RankedFailure } from '../../simulation/partition/protocol.js';
import type { FileLoader } from '../file-loader.js';
import type { Plan } from '../plan.js';
import { relayCode } from '../transport/code-relay.js';
import { printThrough } from '../transport/console-relay.js';
import { packFailure } from '../transport/failure.js';
import type { Answer, Call } from './calls.js';
import { ThreadPartition } from './thread-partition.js';

/** A thread's first task makes its partition, and all later ones call that. */
export type ThreadTask =
  { readonly method: 'load'; readonly plan: Plan; readonly thread: number; readonly console: MessagePort } | Call;

/** Makes the function that piscina runs. Each thread has a pool to itself, so every task meets the same partition. */
export function serveCalls(loader: FileLoader): (task: ThreadTask) => Promise<Answer> {
  let partition: ThreadPartition | undefined;
  return async (task) => {
    try {
      if (task.method === 'load') {
        printThrough(task.console);
        relayCode();
        partition = await ThreadPartition.load(task.plan, task.thread, loader);
        return { result: undefined };
      }
      // Piscina replaces a thread that dies while idle, and the new one has no partition.
      if (partition === undefined) process.exit(1);
      return { result: await (partition[task.method] as (...args: readonly unknown[]) => unknown)(...task.args) };
    } catch (error) {
      return { failure: error instanceof RankedFailure ? packFailure(error.cause, error.rank) : packFailure(error) };
    }
  };
}
