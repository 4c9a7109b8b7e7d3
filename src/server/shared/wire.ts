// What the server and the page both need to talk. It runs in either.
import { decode, encode, Encoder } from '@msgpack/msgpack';
import type { SceneSpec } from './requests.js';

export const MSGPACK = 'application/vnd.msgpack';
/** A browser cannot give a socket a header, so the token follows this in its list of protocols. */
export const SOCKET_PROTOCOL = 'warpdevs';
export const RECORDING_ENDING = '.warprec';
/** In a grid of bytes. */
export const UNDEFINED_BYTE = 255;

export function pack(value: unknown): Uint8Array<ArrayBuffer> {
  return encode(value, { ignoreUndefined: true });
}

const encoder = new Encoder({ ignoreUndefined: true });

/** It keeps its working space, since fresh memory costs more than the copying. */
export function packOften(value: unknown): Uint8Array<ArrayBuffer> {
  return encoder.encode(value);
}

export function unpack(bytes: Uint8Array | ArrayBuffer): unknown {
  return decode(bytes);
}

export function keyOf(scene: SceneSpec): string {
  return JSON.stringify(scene, Object.keys(scene).sort());
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A copy, since msgpack does not align what it holds. */
export function numbersIn<Numbers>(bytes: Uint8Array, Type: new (buffer: ArrayBuffer) => Numbers): Numbers {
  return new Type(new Uint8Array(bytes).buffer);
}

/** A recording, or a log of CD++. */
export function isReplayFile(path: string): boolean {
  return /\.(warprec|log)$/i.test(path);
}
