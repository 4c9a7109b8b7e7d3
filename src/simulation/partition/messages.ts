// The plain data that passes between the controller and a partition, besides the segments of `protocol.ts`.
import { decodeValue } from '../../core/copying/msgpack.js';
import type { ObservedEvent } from '../../core/kernel/observing/events.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import type { Warning } from '../../core/kernel/warnings.js';
import type { SavedStates } from '../../core/checkpoints/format.js';
import type { StopReason } from './protocol.js';

/** Where new kernels get their states: from the models' `init`, from the kernels before them, or from a checkpoint. */
export type Start = 'initialize' | 'inherit' | SavedStates;

/** What one partition reports at the end of a segment. */
export interface SegmentResult {
  readonly stop: StopReason;
  readonly latestStep: VirtualTime;
  /** All that its kernels have made since they started. */
  readonly transitions: number;
  /** A list for each kernel. */
  readonly observedEvents: ObservedEvent[][];
  readonly warnings: Warning[];
}

/** A user's value on its way to a partition: a copy on the same thread, and msgpack otherwise. */
export type SentValue = { readonly value: unknown } | { readonly bytes: Uint8Array };

export function unpack(sent: SentValue): unknown {
  return 'value' in sent ? sent.value : decodeValue(sent.bytes);
}

/** A message from outside the model. */
export interface ExternalMessage {
  readonly path: string;
  readonly input: string;
  readonly content: SentValue;
}
