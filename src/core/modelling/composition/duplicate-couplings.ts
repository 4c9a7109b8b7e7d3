import { grown, type IntList } from '../../../../native-free/columns.js';
import { PairSet } from '../../../../native-free/pair-set.js';

/**
 * Detects a coupling that is made twice. A coupling cannot be a duplicate if one of its ports has not been used before,
 * which is the usual case. So the hash set of couplings is filled only when both ports have been used.
 */
export class DuplicateCouplingDetector {
  private used: Uint8Array = new Uint8Array(64);
  private pairs: PairSet | undefined = undefined;
  /** How many items of `couplings` are in `pairs`. */
  private hashed = 0;

  /** `couplings` holds the pairs of nodes made so far. */
  constructor(private readonly couplings: IntList) {}

  /**
   * Marks two ports as used, and returns whether either was unused. Ports are numbered as in `PortHolder.firstPort`.
   */
  noteUse(port: number, other: number): boolean {
    const highest = port > other ? port : other;
    if (highest >= this.used.length) this.used = grown(this.used, 4 * highest);
    const { used } = this;
    const bothUsed = used[port] & used[other];
    used[port] = used[other] = 1;
    return bothUsed === 0;
  }

  /** Returns whether these two nodes are coupled already. */
  has(from: number, to: number): boolean {
    const { items, length } = this.couplings;
    const pairs = (this.pairs ??= new PairSet());
    for (; this.hashed < length; this.hashed += 2) pairs.add(items[this.hashed], items[this.hashed + 1]);
    return !pairs.add(from, to);
  }
}
