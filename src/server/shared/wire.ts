// The encoding and the constants that the server and the page must agree on.
import { decode, encode, Encoder } from '@msgpack/msgpack';
import type { SceneSpec } from './requests.js';

export const MSGPACK = 'application/vnd.msgpack';
/** A browser cannot give a WebSocket a header, so the token follows this name in the list of subprotocols. */
export const SOCKET_PROTOCOL = 'warpdevs';
export const RECORDING_ENDING = '.warprec';
/** Stands for an undefined cell in a grid that is packed as bytes. */
export const UNDEFINED_BYTE = 255;

export function pack(value: unknown): Uint8Array<ArrayBuffer> {
  return encode(value, { ignoreUndefined: true });
}

const encoder = new Encoder({ ignoreUndefined: true });

/** Like `pack`, but reuses one encoder's buffer, since allocating a fresh one costs more than copying the result. */
export function packOften(value: unknown): Uint8Array<ArrayBuffer> {
  return encoder.encode(value);
}

export function unpack(bytes: Uint8Array | ArrayBuffer): unknown {
  return decode(bytes);
}

/** The text by which both ends identify a scene. */
export function keyOf(scene: SceneSpec): string {
  return JSON.stringify(scene, Object.keys(scene).sort());
}

/** Reads bytes as a typed array. It copies them, since msgpack does not align its content. */
export function numbersIn<Numbers>(bytes: Uint8Array, Type: new (buffer: ArrayBuffer) => Numbers): Numbers {
  return new Type(new Uint8Array(bytes).buffer);
}

/** Whether the file is a recording or a CD++ log, which is played back instead of simulated. */
export function isReplayFile(path: string): boolean {
  return /\.(warprec|log)$/i.test(path);
}
