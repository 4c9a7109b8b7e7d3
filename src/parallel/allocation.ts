import { range } from '../../native-free/columns.js';
import type { KernelOptions } from '../kernel/kernel.js';
import type { Network } from '../kernel/network.js';

/** Gives each worker a block of consecutive models, or each thread one of workers. Some blocks may be empty. */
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

  blockOf(member: number): number {
    return Math.floor((member * this.blockCount) / this.memberCount);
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

/** What one thread needs to set up its workers. */
export interface Share {
  readonly network: Network;
  readonly thread: number;
  /** Models by worker, and workers by thread. */
  readonly blocks: Blocks;
  readonly shares: Blocks;
  readonly optionsOf: (worker: number) => KernelOptions;
}
