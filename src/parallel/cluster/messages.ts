// What the machines of a run and its submitter, the process that started it, say to each other. All have one version.
import { bytesOf } from '../../../native-free/bytes.js';
import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import type { Printed } from '../../files/writing/printing.js';
import type { MeshSpec } from '../../nats/transport/mesh.js';
import type { PackedFiles } from '../file-loader.js';
import type { Plan } from '../plan.js';
import type { Answer, Call } from '../workers/calls.js';

/** The submitter is the first peer of the mesh, and the machines follow it. */
export const SUBMITTER = 0;

export function peerOf(machine: number): number {
  return machine + 1;
}

/** Asks a worker process to join a run. It is repeated until that has connected. */
export interface Invitation extends MeshSpec {
  readonly signature: string;
  readonly machine: number;
  /** The machine of each thread. The numbers ascend. */
  readonly machineOfThread: readonly number[];
  /** It withdraws the earlier invitations, which a process that was frozen may still have to read. */
  readonly isOver: boolean;
}

export function subjectOfWorker(id: string): string {
  return `warpdevs.worker.${id}`;
}

/** A plan with the names that its files have in the bundle, and those files that have not been sent before. */
export interface PackedPlan {
  readonly plan: Pick<Plan, 'path' | 'params' | 'options' | 'workers'>;
  readonly namesOfParams: Readonly<Record<string, string>>;
  readonly files: PackedFiles;
}

export type SubmitterMessage =
  | { readonly kind: 'plan'; readonly id: number; readonly packedPlan: PackedPlan }
  | { readonly kind: 'call'; readonly id: number; readonly call: Call; readonly isForFirst: boolean }
  /** It is answered at once for each thread. Those answers show that all which the machine had sent has arrived. */
  | { readonly kind: 'flush'; readonly id: number }
  | { readonly kind: 'pause' };

export type MachineMessage =
  | { readonly kind: 'answer'; readonly id: number; readonly thread: number; readonly answer: Answer }
  | { readonly kind: 'printed'; readonly printed: Printed }
  /** Copies of the machine's shared memory. */
  | { readonly kind: 'progress'; readonly statusLines: Float64Array; readonly clocks: Float64Array };

export function write(message: SubmitterMessage | MachineMessage): Uint8Array {
  return encodeValue(message);
}

export function read<Message extends SubmitterMessage | MachineMessage>(bytes: Uint8Array): Message {
  // Decoded bytes have the class of the input, and a Buffer could not be encoded again.
  return decodeValue(bytesOf(bytes)) as Message;
}
