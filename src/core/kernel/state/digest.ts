import { Hash } from '../../../../native-free/hash.js';
import type { KernelData } from '../kernel-data.js';

/** Two 32-bit words. The digest of a run is the sum of its models' hashes, so workers can each add up their own. */
export type DigestPart = readonly [number, number];

/** The sum of the hashes of a kernel's models. Each covers a model's place, its next event time and its state. */
export function digestOf({ network, models: own, tables, state }: KernelData): DigestPart {
  const { kindOf, rowOf } = network.modelTable;
  const models = network.existing(own);
  const start = new Hash();
  const hash = new Hash();
  let low = 0;
  let high = 0;
  for (let index = 0; index < models.length; index++) {
    const model = models[index];
    hash.copyFrom(start).addInt(network.orderOf(model)).addNumber(state.timeNext[model]);
    tables[kindOf[model]].hashRow(rowOf[model], hash);
    low = (low + hash.words[0]) | 0;
    high = (high + hash.words[1]) | 0;
  }
  return [low, high];
}

/** Adds up the parts, and writes the sum as 16 hexadecimal digits. */
export function formatDigest(parts: readonly DigestPart[]): string {
  const word = (index: number): string => {
    const sum = parts.reduce((total, part) => (total + part[index]) >>> 0, 0);
    return sum.toString(16).padStart(8, '0');
  };
  return word(0) + word(1);
}
