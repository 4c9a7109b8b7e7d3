import { decodeValue } from '../../core/copying/msgpack.js';
import { explained } from '../../core/errors.js';
import { ModelFault } from '../../core/kernel/faults.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';

/** Decodes an object message from another worker. If that fails, the receiver is blamed. */
export function decodeMessage(bytes: Uint8Array, input: number, network: FlatNetwork): unknown {
  try {
    return decodeValue(bytes);
  } catch (error) {
    const cause = explained(`receiving at ${network.describeInput(input)}`, error);
    throw new ModelFault(network.modelTable.modelOfInput[input], 'external', cause);
  }
}

export function deliverMirror(kernel: Kernel, input: number, content: number | Uint8Array): void {
  const cell = kernel.network.receiverOf(input);
  kernel.cellBlockOf(cell)?.updateMirror(cell, typeof content === 'number' ? content : decodeValue(content));
}
