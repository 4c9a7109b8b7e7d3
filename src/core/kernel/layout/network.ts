import type { DynamicNetwork } from './dynamic-network.js';
import type { FlatNetwork } from './flat-network.js';

/**
 * The structure that a kernel runs, with numbers for its atomic models and their ports. The members that both classes
 * have mean the same in both, and are documented in `FlatNetwork`.
 */
export type Network = FlatNetwork | DynamicNetwork;

/** A comparison that sorts models in their order of creation. */
export function byCreation(network: Network): (one: number, other: number) => number {
  return (one, other) => network.orderOf(one) - network.orderOf(other);
}
