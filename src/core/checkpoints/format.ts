// The bytes of a checkpoint: a msgpack map with the format's name, its version, a checksum and the body, which is the
// msgpack of a `Checkpoint`. The keys are part of the stored format, and must not be renamed.
import { decode, encode } from '@msgpack/msgpack';
import { bytesOf } from '../../../native-free/bytes.js';
import { Hash } from '../../../native-free/hash.js';
import { FileError, messageOf, UsageError } from '../errors.js';
import type { Counts } from '../kernel/kernel.js';
import type { Identity } from './identity.js';
import type { SavedRows } from './saved-rows.js';
import type { SavedTree } from './saved-tree.js';

const FORMAT = 'warpdevs checkpoint';
const VERSION = 1;
/** The most bytes that msgpack's binary type can hold, and that a typed array can on Node 20. */
export const MOST_CHECKPOINT_BYTES = 2 ** 32;
const HEADER_ROOM = 128;
// From the specification of msgpack: the tag of a long binary, and the most bytes of a tag with a length and of a
// number.
const [BIN_32, LONGEST_TAG, LONGEST_NUMBER] = [0xc6, 5, 9];

export interface SavedStates {
  /** One for each worker that saved them. */
  readonly rows: readonly SavedRows[];
  /** The structure, if it can change. */
  readonly tree: SavedTree | null;
}

/** Users' values are in it as bytes from `encodeValue`, so it can be read without their classes. */
export interface Checkpoint extends SavedStates {
  readonly identity: Identity;
  readonly clock: number;
  /** The time and the number of the latest step. The `clock` may be later. */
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

/** The outer map is the same in every version, so that a newer checkpoint is not taken for a damaged one. */
export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  const room = sizeBound(checkpoint) + HEADER_ROOM;
  if (room > MOST_CHECKPOINT_BYTES) {
    throw new FileError(
      `The checkpoint would take ${(room / 2 ** 30).toFixed(2)} GiB, and must stay below ${MOST_CHECKPOINT_BYTES / 2 ** 30} GiB`,
    );
  }
  // The encoder would double a buffer that is too small, which is slow and may pass the limit.
  const body = encode(checkpoint, { initialBufferSize: room });
  const header = headerOf(body);
  // Moving the body up within its buffer saves a second one of that size.
  const bytes = new Uint8Array(body.buffer, body.byteOffset, header.length + body.length);
  bytes.copyWithin(header.length, 0, body.length).set(header);
  return bytes;
}

/** The outer map up to the first byte of the body, which is its last entry. */
function headerOf(body: Uint8Array): Uint8Array {
  // The nil at the end is replaced by the tag and the length of a binary.
  const start = encode({ format: FORMAT, version: VERSION, checksum: checksumOf(VERSION, body), body: null });
  const header = Uint8Array.of(...start.subarray(0, -1), BIN_32, 0, 0, 0, 0);
  new DataView(header.buffer).setUint32(start.length, body.length);
  return header;
}

/** An upper bound on the bytes that msgpack takes for this plain data. */
function sizeBound(data: unknown): number {
  if (typeof data === 'string') return LONGEST_TAG + 3 * data.length;
  if (ArrayBuffer.isView(data)) return LONGEST_TAG + data.byteLength;
  if (typeof data !== 'object' || data === null) return LONGEST_NUMBER;
  let bytes = LONGEST_TAG;
  for (const item of Array.isArray(data) ? data : Object.entries(data).flat()) bytes += sizeBound(item);
  return bytes;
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
  // Decoded bytes have the class of the input, and a Buffer could not be sent to a cluster.
  return decode(bytesOf(body)) as Checkpoint;
}

function checksumOf(version: number, body: Uint8Array): string {
  const hash = new Hash().addInt(version).addNumber(body.length);
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  for (; at + 4 <= body.length; at += 4) hash.addInt(view.getInt32(at, true));
  for (; at < body.length; at++) hash.addInt(body[at]);
  return hash.words.join();
}
