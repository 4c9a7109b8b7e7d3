import { decode, encode } from '@msgpack/msgpack';
import { Hash } from '../../native-free/hash.js';
import type { Counts } from '../kernel/kernel.js';
import { messageOf, UsageError } from '../model/errors.js';
import type { Identity } from './identity.js';
import type { SavedRows } from './saved-rows.js';
import type { SavedTree } from './saved-tree.js';

const FORMAT = 'warpdevs checkpoint';
const VERSION = 1;

export interface SavedStates {
  /** One for each worker that saved them. */
  readonly rows: readonly SavedRows[];
  /** If the structure can change. */
  readonly tree: SavedTree | null;
}

/** Users' values stand in it as bytes from `encodeValue`, so it can be read without their classes. */
export interface Checkpoint extends SavedStates {
  readonly identity: Identity;
  readonly clock: number;
  /** The latest step. */
  readonly time: number;
  readonly step: number;
  /** Whether that step met the stop condition. */
  readonly isStopped: boolean;
  readonly counts: Counts;
  readonly injections: readonly { time: number; path: string; input: string; bytes: Uint8Array }[];
  readonly interruptsTaken: number;
  readonly interruptsHash: readonly number[];
  readonly tracers: readonly (readonly [name: string, saved: Uint8Array])[];
}

export class DamagedCheckpoint extends UsageError {}

/** The wrapping and its checksum are the same in every version, so that a newer checkpoint is not taken for a damaged one. */
export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  // Growing the buffer step by step would take longer than all the rest.
  const columns = checkpoint.rows.flatMap(({ models, timeNext, timeLast, kinds }) => [
    models,
    timeNext,
    timeLast,
    ...kinds.flatMap(({ numbers }) => numbers),
  ]);
  const body = encode(checkpoint, {
    initialBufferSize: columns.reduce((bytes, { length }) => bytes + length + 8, 1 << 16),
  });
  return encode(
    { format: FORMAT, version: VERSION, checksum: checksumOf(VERSION, body), body },
    { initialBufferSize: body.length + 128 },
  );
}

export function decodeCheckpoint(bytes: Uint8Array, name: string): Checkpoint {
  const damaged = (reason: string): Error => new DamagedCheckpoint(`${name} is damaged, or no checkpoint: ${reason}`);
  let wrapping: Record<string, unknown>;
  try {
    wrapping = { ...(decode(bytes, { maxArrayLength: 16, maxMapLength: 16 }) as object) };
  } catch (error) {
    throw damaged(error instanceof RangeError ? 'it is cut short' : messageOf(error));
  }
  const { format, version, checksum, body } = wrapping;
  if (format !== FORMAT || typeof version !== 'number' || !(body instanceof Uint8Array)) {
    throw damaged('its header is wrong');
  }
  if (checksum !== checksumOf(version, body)) throw damaged('its checksum is wrong');
  if (version > VERSION) {
    throw new UsageError(`${name} has version ${version}, and needs a newer warpdevs; this one reads up to ${VERSION}`);
  }
  // Its columns take the class of the input, and a Buffer could not be sent to a cluster.
  return decode(new Uint8Array(body.buffer, body.byteOffset, body.length)) as Checkpoint;
}

function checksumOf(version: number, body: Uint8Array): string {
  const hash = new Hash().addInt(version).addNumber(body.length);
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  for (; at + 4 <= body.length; at += 4) hash.addInt(view.getInt32(at, true));
  for (; at < body.length; at++) hash.addInt(body[at]);
  return hash.words.join();
}
