// A state on its way from a worker to the user. Each field is encoded alone, so that one that fails hides no other.
import { setOwn } from '../../core/copying/graph/decompose.js';
import { decodeValue } from '../../core/copying/msgpack.js';
import { messageOf } from '../../core/errors.js';
import { unreadableField } from '../../core/kernel/state/state-table.js';
import { packValue, type PackedValue } from './row-transfer.js';

export type PackedState = [name: string, value: PackedValue][];
export type Decode = (bytes: Uint8Array) => Promise<unknown>;

export function packState(state: Record<string, unknown>): PackedState {
  return Object.keys(state).map((name) => {
    try {
      return [name, packValue(state[name])];
    } catch (error) {
      return [name, messageOf((error as Error).cause)];
    }
  });
}

/** `label` names the model in error messages. */
export async function unpackState(
  packed: PackedState,
  label: string,
  decode: Decode,
): Promise<Record<string, unknown>> {
  const state: Record<string, unknown> = {};
  for (const [name, value] of packed) {
    if (typeof value === 'string') unreadableField(state, name, () => label, new TypeError(value));
    else setOwn(state, name, await decode(value));
  }
  return state;
}

/** A value may hold an instance of a class that only the model file registers, so that is run if decoding fails. */
export function decoderFor(modelFile: string, loader: { registerClasses(path: string): Promise<void> }): Decode {
  return async (bytes) => {
    try {
      return decodeValue(bytes);
    } catch {
      await loader.registerClasses(modelFile);
      return decodeValue(bytes);
    }
  };
}
