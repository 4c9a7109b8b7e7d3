// The relocator `activity`, after the activity relocator of PythonPDEVS (Van Tendeloo, 2014). It evens out the loads by
// moving units from the busiest worker to the idlest, starting at their common border so that few more routes are cut.
// The peak is the busiest worker's load over the mean. A move is made only if it promises to lower that.
import { loadsByWorker, type UnitGraph } from './unit-graph.js';

/** The busiest worker may have this many times the mean load. */
const TOLERATED_PEAK = 1.1;
/** A move must promise to lower the peak by this share. */
const LEAST_GAIN = 0.05;
/** A load that keeps moving is never even, but following it pays while the peak stays under this. */
const PEAK_OF_A_DRIFT = 1.5;
const LONGEST_BACK_OFF = 64;
/** If one worker is the busiest twice in a row, the load is drifting to it, and a move overshoots by this factor. */
const LEAD = 1.7;
/** After a unit that is too heavy to move, it tries only about this many more. */
const FURTHER_TRIES = 8;
/** A unit with less than this share of a typical load moves only if it lies on the way to a heavier one. */
const NEGLIGIBLE_LOAD = 0.02;

export class Balancer {
  /** The peak that led to the latest move, until the effect of that move has been judged. */
  private peakBefore = Infinity;
  private relieved = -1;
  private backOffLeft = 0;
  private nextBackOff = 1;

  constructor(
    private readonly graph: UnitGraph,
    private readonly workers: number,
  ) {}

  /** Returns each unit's new worker, if any moves. It backs off after a move that did not help, to avoid thrashing. */
  balance(loads: ArrayLike<number>, workerOf: Int32Array): Int32Array | undefined {
    const sums = loadsByWorker(loads, workerOf, this.workers);
    const mean = sums.reduce((total, sum) => total + sum, 0) / this.workers;
    if (!(mean > 0)) return undefined;
    const peak = Math.max(...sums) / mean;
    if (this.peakBefore < Infinity) {
      const hasHelped = peak < Math.max((1 - LEAST_GAIN) * this.peakBefore, PEAK_OF_A_DRIFT);
      this.backOffLeft = hasHelped ? 0 : this.nextBackOff;
      this.nextBackOff = hasHelped ? 1 : Math.min(2 * this.nextBackOff, LONGEST_BACK_OFF);
      this.peakBefore = Infinity;
    }
    if (this.backOffLeft-- > 0 || peak <= TOLERATED_PEAK) return undefined;
    const busiest = sums.indexOf(Math.max(...sums));
    const isDrifting = busiest === this.relieved && peak < PEAK_OF_A_DRIFT;
    if (isDrifting) sums.forEach((sum, worker) => (sums[worker] = mean + LEAD * (sum - mean)));
    const expectedPeak = sums[busiest] / mean;
    const next = workerOf.slice();
    for (let round = 0; round < 2 * this.workers; round++) {
      const [from, to] = [sums.indexOf(Math.max(...sums)), sums.indexOf(Math.min(...sums))];
      const wanted = Math.min(sums[from] - mean, mean - sums[to]);
      const moved = wanted > (LEAST_GAIN / 2) * mean ? this.shift(loads, next, from, to, wanted) : 0;
      if (moved === 0) break;
      sums[from] -= moved;
      sums[to] += moved;
    }
    if (Math.max(...sums) / mean > (1 - LEAST_GAIN) * expectedPeak) return undefined;
    this.relieved = busiest;
    this.peakBefore = peak;
    return next;
  }

  /** Moves units breadth first from the border of two workers, up to the `wanted` load. Returns the load moved. */
  private shift(loads: ArrayLike<number>, workerOf: Int32Array, from: number, to: number, wanted: number): number {
    const { firstEdge, neighbours } = this.graph;
    const isListed = new Uint8Array(workerOf.length);
    const list: number[] = [];
    const foundFrom = new Int32Array(workerOf.length);
    const enqueue = (unit: number, finder = unit): void => {
      isListed[unit] = 1;
      foundFrom[unit] = finder;
      list.push(unit);
    };
    const enqueueNeighbours = (unit: number): void => {
      for (let edge = firstEdge[unit]; edge < firstEdge[unit + 1]; edge++) {
        const other = neighbours[edge];
        if (workerOf[other] === from && isListed[other] === 0) enqueue(other, unit);
      }
    };
    workerOf.forEach((worker, unit) => worker === to && enqueueNeighbours(unit));
    const taken: number[] = [];
    let [moved, squares] = [0, 0];
    for (let head = 0, spare = 0, end = Infinity; head < end && moved < (1 - LEAST_GAIN) * wanted; head++) {
      // If no border is left, the search starts anew at any unit that has a load.
      for (; head === list.length && spare < workerOf.length; spare++) {
        if (workerOf[spare] === from && isListed[spare] === 0 && loads[spare] > 0) enqueue(spare);
      }
      if (head === list.length) break;
      const unit = list[head];
      if (loads[unit] >= 2 * (wanted - moved)) {
        if (moved >= wanted / 2) break;
        end = Math.min(end, 2 * list.length + FURTHER_TRIES);
        continue;
      }
      taken.push(unit);
      moved += loads[unit];
      squares += loads[unit] ** 2;
      enqueueNeighbours(unit);
    }
    if (moved < NEGLIGIBLE_LOAD * wanted) return 0;
    const leastLoad = (NEGLIGIBLE_LOAD * squares) / moved;
    moved = 0;
    for (const loaded of taken.filter((unit) => loads[unit] >= leastLoad)) {
      for (let unit = loaded; workerOf[unit] === from; unit = foundFrom[unit]) {
        workerOf[unit] = to;
        moved += loads[unit];
      }
    }
    return moved;
  }
}
