import { range } from '../../../native-free/columns.js';
import type { KernelOptions } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';

/** Gives each thread a block of consecutive workers. */
export class Blocks {
  constructor(
    private readonly memberCount: number,
    private readonly blockCount: number,
  ) {}

  /** The first member of a block. The one after the last block is the number of members. */
  firstOf(block: number): number {
    return Math.ceil((block * this.memberCount) / this.blockCount);
  }

  membersOf(block: number): Int32Array {
    return range(this.firstOf(block), this.firstOf(block + 1));
  }

  /** By member, its block. */
  owners(): Int32Array {
    const owners = new Int32Array(this.memberCount);
    for (let block = 1; block < this.blockCount; block++) {
      owners.fill(block, this.firstOf(block), this.firstOf(block + 1));
    }
    return owners;
  }
}

/** Ascending. */
export function modelsOf(owners: Int32Array, worker: number): Int32Array {
  let count = 0;
  for (let model = 0; model < owners.length; model++) count += +(owners[model] === worker);
  const models = new Int32Array(count);
  for (let model = owners.length - 1; count > 0; model--) if (owners[model] === worker) models[--count] = model;
  return models;
}

/** What one thread needs to set up its workers. */
export interface Share {
  readonly network: FlatNetwork;
  readonly thread: number;
  /** By model, its worker. */
  readonly owners: Int32Array;
  /** Workers by thread. */
  readonly shares: Blocks;
  readonly optionsOf: (worker: number) => KernelOptions;
}
