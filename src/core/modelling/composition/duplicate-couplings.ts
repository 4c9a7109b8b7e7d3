import { grown, type IntList } from '../../../../native-free/columns.js';
import { PairSet } from '../../../../native-free/pair-set.js';

/** Spots a coupling that is made twice. Most use a port for the first time, and then need no hashing. */
export class DuplicateCouplingDetector {
  private used: Uint8Array = new Uint8Array(64);
  private pairs: PairSet | undefined = undefined;
  private hashed = 0;

  /** `couplings` holds the pairs of nodes made so far. */
  constructor(private readonly couplings: IntList) {}

  /** Notes two ports, by their dense numbers. Returns whether either is new. */
  noteUse(port: number, other: number): boolean {
    const highest = port > other ? port : other;
    if (highest >= this.used.length) this.used = grown(this.used, 4 * highest);
    const { used } = this;
    const bothUsed = used[port] & used[other];
    used[port] = used[other] = 1;
    return bothUsed === 0;
  }

  has(from: number, to: number): boolean {
    const { items, length } = this.couplings;
    const pairs = (this.pairs ??= new PairSet());
    for (; this.hashed < length; this.hashed += 2) pairs.add(items[this.hashed], items[this.hashed + 1]);
    return !pairs.add(from, to);
  }
}
