import { loadsByWorker, type UnitGraph } from './unit-graph.js';

/** The busiest worker may have this many times the mean load. */
const TOLERATED_PEAK = 1.1;
/** A move must promise to take this much off the peak. */
const LEAST_GAIN = 0.05;
/** A load that keeps moving is never even, but following it pays while the peak stays under this. */
const PEAK_OF_A_DRIFT = 1.5;
const LONGEST_REST = 64;

/** Evens out the loads by shifting the borders between workers, so that few more routes are cut. */
export class Balancer {
  /** The peak that led to the latest move, if that has not been judged yet. */
  private peakBefore = Infinity;
  private restLeft = 0;
  private nextRest = 1;

  constructor(
    private readonly graph: UnitGraph,
    private readonly workers: number,
  ) {}

  /** After a move that did not help it rests, each time for longer, so a load that flips cannot make it thrash. */
  balance(loads: ArrayLike<number>, workerOf: Int32Array): Int32Array | undefined {
    const sums = loadsByWorker(loads, workerOf, this.workers);
    const mean = sums.reduce((total, sum) => total + sum, 0) / this.workers;
    if (!(mean > 0)) return undefined;
    const peak = Math.max(...sums) / mean;
    if (this.peakBefore < Infinity) {
      const hasHelped = peak < Math.max((1 - LEAST_GAIN) * this.peakBefore, PEAK_OF_A_DRIFT);
      this.restLeft = hasHelped ? 0 : this.nextRest;
      this.nextRest = hasHelped ? 1 : Math.min(2 * this.nextRest, LONGEST_REST);
      this.peakBefore = Infinity;
    }
    if (this.restLeft-- > 0 || peak <= TOLERATED_PEAK) return undefined;
    const next = workerOf.slice();
    for (let round = 0; round < 2 * this.workers; round++) {
      const [from, to] = [sums.indexOf(Math.max(...sums)), sums.indexOf(Math.min(...sums))];
      const wanted = Math.min(sums[from] - mean, mean - sums[to]);
      const moved = wanted > (LEAST_GAIN / 2) * mean ? this.shift(loads, next, from, to, wanted) : 0;
      if (moved === 0) break;
      sums[from] -= moved;
      sums[to] += moved;
    }
    if (Math.max(...sums) / mean > (1 - LEAST_GAIN) * peak) return undefined;
    this.peakBefore = peak;
    return next;
  }

  /** Takes units breadth first from their common border, until about `wanted` has moved. Returns what has. */
  private shift(loads: ArrayLike<number>, workerOf: Int32Array, from: number, to: number, wanted: number): number {
    const { firstEdge, neighbours } = this.graph;
    const isListed = new Uint8Array(workerOf.length);
    const list: number[] = [];
    const enlist = (unit: number): void => {
      isListed[unit] = 1;
      list.push(unit);
    };
    const enlistRound = (unit: number): void => {
      for (let edge = firstEdge[unit]; edge < firstEdge[unit + 1]; edge++) {
        const other = neighbours[edge];
        if (workerOf[other] === from && isListed[other] === 0) enlist(other);
      }
    };
    workerOf.forEach((worker, unit) => worker === to && enlistRound(unit));
    const taken: number[] = [];
    let [moved, worthTaking] = [0, 0];
    for (let head = 0, spare = 0; moved < (1 - LEAST_GAIN) * wanted; head++) {
      // With no border left, it starts anew at any unit that has a load.
      for (; head === list.length && spare < workerOf.length; spare++) {
        if (workerOf[spare] === from && isListed[spare] === 0 && loads[spare] > 0) enlist(spare);
      }
      if (head === list.length) break;
      const unit = list[head];
      if (loads[unit] >= 2 * (wanted - moved)) {
        if (moved >= wanted / 2) break;
        continue;
      }
      taken.push(unit);
      moved += loads[unit];
      if (loads[unit] > 0) worthTaking = taken.length;
      enlistRound(unit);
    }
    for (const unit of taken.slice(0, worthTaking)) workerOf[unit] = to;
    return moved;
  }
}
