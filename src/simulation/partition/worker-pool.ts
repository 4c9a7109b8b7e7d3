import { decodeValue } from '../../core/copying/msgpack.js';
import type { Awaitable } from '../control/task.js';
import type { SegmentResult, Partition, Start } from './partition.js';
import type { Segment } from './protocol.js';

export type Method = keyof Partition;

/** A user's value on its way to a site. */
export type Parcel = { readonly value: unknown } | { readonly bytes: Uint8Array };

export function unpack(parcel: Parcel): unknown {
  return 'value' in parcel ? parcel.value : decodeValue(parcel.bytes);
}

/** Whatever runs the models, as the facade sees it: one site, or one on each thread. */
export interface WorkerPool {
  all<Name extends Method>(
    method: Name,
    ...args: Parameters<Partition[Name]>
  ): Awaitable<ReturnType<Partition[Name]>[]>;
  /** For what any site can answer. */
  first<Name extends Method>(
    method: Name,
    ...args: Parameters<Partition[Name]>
  ): Awaitable<ReturnType<Partition[Name]>>;
  start(start: Start): Awaitable<unknown>;
  advance(order: Segment): Awaitable<SegmentResult[]>;
  /** Asks a leg that is under way to end soon. */
  pause(): void;
  /** Later changes to the value do not reach the parcel. */
  pack(value: unknown): Parcel;
}
