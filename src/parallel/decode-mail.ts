import type { Kernel } from '../kernel/kernel.js';
import { ModelFault } from '../kernel/model-fault.js';
import type { Network } from '../kernel/network.js';
import { decodeValue } from '../model/copying/msgpack.js';
import { explained } from '../model/errors.js';

/** An object that has come from another worker. If it cannot be rebuilt, the receiver fails. */
export function decodeMail(bytes: Uint8Array, input: number, network: Network): unknown {
  try {
    return decodeValue(bytes);
  } catch (error) {
    const cause = explained(`receiving at ${network.describeInput(input)}`, error);
    throw new ModelFault(network.roster.modelOfInput[input], 'external', cause);
  }
}

export function deliverMirror(kernel: Kernel, input: number, content: number | Uint8Array): void {
  const cell = kernel.network.receiverOf(input);
  kernel.patchOf(cell)?.mirror(cell, typeof content === 'number' ? content : decodeValue(content));
}
