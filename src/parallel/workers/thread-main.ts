// What piscina runs. Each thread has a pool to itself, so that the host kept here meets every later task.
import type { MessagePort } from 'node:worker_threads';
import { RankedFailure } from '../../simulation/partition/protocol.js';
import type { Plan } from '../api/plan.js';
import { printThrough } from '../transport/console-relay.js';
import { packFailure, type Failure } from '../transport/failure.js';
import { ThreadPartition } from './thread-partition.js';

export type Method = Exclude<keyof ThreadPartition, number | symbol>;

export type Task =
  | { readonly method: 'load'; readonly plan: Plan; readonly thread: number; readonly console: MessagePort }
  | { readonly method: Method; readonly args: readonly unknown[] };

export type Answer = { readonly result: unknown } | { readonly failure: Failure };

let partition: ThreadPartition | undefined;

export default async function perform(task: Task): Promise<Answer> {
  try {
    if (task.method === 'load') {
      printThrough(task.console);
      partition = await ThreadPartition.load(task.plan, task.thread);
      return { result: undefined };
    }
    // Piscina replaces a thread that dies while idle, and the new one knows nothing.
    if (partition === undefined) process.exit(1);
    return { result: await (partition[task.method] as (...args: readonly unknown[]) => unknown)(...task.args) };
  } catch (error) {
    return { failure: error instanceof RankedFailure ? packFailure(error.cause, error.rank) : packFailure(error) };
  }
}
