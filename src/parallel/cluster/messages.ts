// What the submitter of a run and its machines say to each other. Both ends have the same version.
import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import type { Printed } from '../../files/writing/printing.js';
import type { MeshSpec } from '../../nats/transport/mesh.js';
import type { PackedFiles } from '../file-loader.js';
import type { Plan } from '../plan.js';
import type { Answer, Call } from '../workers/calls.js';

/** The submitter is the first party of the meeting, and the machines follow it. */
export const SUBMITTER = 0;

export function peerOf(machine: number): number {
  return machine + 1;
}

/** It is repeated until the machine turns up. */
export interface Invitation extends MeshSpec {
  readonly signature: string;
  readonly machine: number;
  /** By thread, ascending. */
  readonly machineOfThread: readonly number[];
  /** It withdraws the earlier ones, which a frozen process has still to read. */
  readonly isOver: boolean;
}

export function subjectOfWorker(id: string): string {
  return `warpdevs.worker.${id}`;
}

/** A plan whose files have the names under which they travel, with those of them that have not been sent yet. */
export interface PackedPlan {
  readonly plan: Pick<Plan, 'path' | 'params' | 'options' | 'workers'>;
  readonly namesOfParams: Readonly<Record<string, string>>;
  readonly files: PackedFiles;
}

export type SubmitterMessage =
  | { readonly kind: 'load' | 'adopt'; readonly id: number; readonly packedPlan: PackedPlan }
  | { readonly kind: 'call'; readonly id: number; readonly call: Call; readonly isForFirst: boolean }
  /** It is answered at once for each thread, so its answers show that all which the machine had sent has arrived. */
  | { readonly kind: 'flush'; readonly id: number }
  | { readonly kind: 'pause' };

export type MachineMessage =
  | { readonly kind: 'answer'; readonly id: number; readonly thread: number; readonly answer: Answer }
  | { readonly kind: 'printed'; readonly printed: Printed }
  /** Copies of the machine's shared memory. */
  | { readonly kind: 'progress'; readonly statusLines: Float64Array; readonly clocks: Float64Array };

export function write(message: SubmitterMessage | MachineMessage): Uint8Array {
  return encodeValue(message).slice();
}

export function read<Message extends SubmitterMessage | MachineMessage>(bytes: Uint8Array): Message {
  // The decoder's results are of the class of its input, and a Buffer could not be sent on.
  return decodeValue(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)) as Message;
}
