// The allocator `partition`. It gives each worker about the same load, and cuts few routes. It bisects the graph
// recursively along a breadth-first order that starts at a peripheral unit (George and Liu, 1979), and then moves
// single units greedily. The result is kept only if it beats blocks of consecutive units. Each level takes linear time.
import { range } from '../../../native-free/columns.js';
import { cutOf, loadsByWorker, type UnitGraph } from './unit-graph.js';

/** A worker may have this much more than the mean, if that cuts fewer routes. */
const SLACK = 0.03;
const REFINING_PASSES = 3;
/** Blocks keep neighbours in memory together, so anything else must cut clearly less. */
const WORTHWHILE_CUT = 0.9;
/** A search does not pass through a hub, which has this many times the mean number of routes. */
const HUB_FACTOR = 16;
/** A route between machines costs this much more than one between the workers of one. */
const EXTRA_FOR_A_LINK = 9;

/** Gives each worker consecutive units, with loads that are as equal as that allows. */
export function blocksOf(loads: Float64Array, workers: number): Int32Array {
  const total = loads.reduce((sum, load) => sum + load, 0);
  const workerOf = new Int32Array(loads.length);
  for (let unit = 0, before = 0; unit < loads.length; before += loads[unit++]) {
    workerOf[unit] = Math.max(0, Math.min(workers, Math.ceil(((before + loads[unit] / 2) * workers) / total)) - 1);
  }
  return workerOf;
}

/** Returns each unit's worker. The loads must be above 0. `machineOf` gives each worker's machine, and ascends. */
export function partition(graph: UnitGraph, loads: Float64Array, machineOf: readonly number[]): Int32Array {
  const workers = machineOf.length;
  const blocks = blocksOf(loads, workers);
  const bisected = new Bisector(graph, loads, machineOf).split(workers);
  refine(graph, loads, bisected, machineOf);
  const [blocksPeak, bisectedPeak] = [blocks, bisected].map((each) => Math.max(...loadsByWorker(loads, each, workers)));
  if (Math.abs(bisectedPeak - blocksPeak) > 2 * SLACK * Math.min(bisectedPeak, blocksPeak)) {
    return bisectedPeak < blocksPeak ? bisected : blocks;
  }
  const machinesOf = (workerOf: Int32Array): Int32Array => workerOf.map((worker) => machineOf[worker]);
  const linksOf = (workerOf: Int32Array): number => (machineOf.at(-1) === 0 ? 0 : cutOf(graph, machinesOf(workerOf)));
  const costOf = (workerOf: Int32Array): number => cutOf(graph, workerOf) + EXTRA_FOR_A_LINK * linksOf(workerOf);
  return costOf(bisected) < WORTHWHILE_CUT * costOf(blocks) ? bisected : blocks;
}

class Bisector {
  /** The result. While it is worked out, the units of each part stand together in `order`. */
  private readonly workerOf: Int32Array;
  private readonly order: Int32Array;
  private readonly found: Int32Array;
  /** For each unit: the number of the search that has still to reach it, or 0. */
  private readonly wanted: Int32Array;
  private searches = 0;
  private readonly hubDegree: number;
  /** Lighter routes are not followed, so that the cut falls on them. */
  private readonly leastWeight: number;

  constructor(
    private readonly graph: UnitGraph,
    private readonly loads: Float64Array,
    private readonly machineOf: readonly number[],
  ) {
    const { neighbours, weights } = graph;
    this.order = range(0, loads.length);
    [this.workerOf, this.found, this.wanted] = [0, 1, 2].map(() => new Int32Array(loads.length));
    this.hubDegree = HUB_FACTOR * Math.max(4, neighbours.length / loads.length);
    this.leastWeight =
      weights === undefined ? 0 : weights.reduce((sum, weight) => sum + weight, 0) / weights.length / HUB_FACTOR;
  }

  split(workers: number, units = this.order, firstWorker = 0): Int32Array {
    if (workers === 1 || units.length <= 1) {
      for (let index = 0; index < units.length; index++) this.workerOf[units[index]] = firstWorker;
      return this.workerOf;
    }
    // The first search ends far from where it began, which is a good place to begin the second.
    this.search(units, this.search(units, units[units.length >> 1]));
    const half = this.halfOf(workers, firstWorker);
    let room = 0;
    for (let index = 0; index < units.length; index++) room += (this.loads[units[index]] * half) / workers;
    let middle = 0;
    while (middle < units.length && this.loads[units[middle]] / 2 <= room) room -= this.loads[units[middle++]];
    this.split(half, units.subarray(0, middle), firstWorker);
    return this.split(workers - half, units.subarray(middle), firstWorker + half);
  }

  /** The size of the first half. Machines are split first, so that the shortest cuts fall on their links. */
  private halfOf(workers: number, firstWorker: number): number {
    const machines = this.machineOf.slice(firstWorker, firstWorker + workers);
    const borders = [...machines.keys()].filter((at) => at > 0 && machines[at] !== machines[at - 1]);
    return borders.sort((one, other) => Math.abs(2 * one - workers) - Math.abs(2 * other - workers))[0] ?? workers >> 1;
  }

  /** Puts the units in breadth-first order. Returns the last one that is connected to `start`. */
  private search(units: Int32Array, start: number): number {
    const { found, wanted, hubDegree, leastWeight } = this;
    const { firstEdge, neighbours, weights } = this.graph;
    const search = ++this.searches;
    for (let index = 0; index < units.length; index++) wanted[units[index]] = search;
    wanted[(found[0] = start)] = 0;
    let farthest = -1;
    for (let head = 0, count = 1, spare = 0; head < units.length; head++) {
      if (head === count) {
        if (farthest < 0) farthest = found[head - 1];
        while (wanted[units[spare]] !== search) spare++;
        wanted[(found[count++] = units[spare])] = 0;
      }
      const end = firstEdge[found[head] + 1];
      let edge = firstEdge[found[head]];
      if (end - edge > hubDegree) continue;
      for (; edge < end; edge++) {
        const other = neighbours[edge];
        if (wanted[other] === search && (weights === undefined || weights[edge] >= leastWeight)) {
          wanted[(found[count++] = other)] = 0;
        }
      }
    }
    units.set(found.subarray(0, units.length));
    return farthest < 0 ? units[units.length - 1] : farthest;
  }
}

/** Moves single units to a worker that they have more routes to, as long as the loads stay within the slack. */
function refine(
  { firstEdge, neighbours, weights }: UnitGraph,
  loads: Float64Array,
  workerOf: Int32Array,
  machineOf: readonly number[],
): void {
  const workers = machineOf.length;
  const sums = loadsByWorker(loads, workerOf, workers);
  const mean = sums.reduce((total, sum) => total + sum, 0) / workers;
  const [ties, machineTies] = [0, 1].map(() => new Float64Array(workers));
  const savingAt = (worker: number): number => ties[worker] + EXTRA_FOR_A_LINK * machineTies[machineOf[worker]];
  for (let pass = 0, moves = 1; pass < REFINING_PASSES && moves > 0; pass++) {
    moves = 0;
    for (let unit = 0; unit < workerOf.length; unit++) {
      const [own, first, end] = [workerOf[unit], firstEdge[unit], firstEdge[unit + 1]];
      let edge = first;
      while (edge < end && workerOf[neighbours[edge]] === own) edge++;
      if (edge === end || sums[own] - loads[unit] < (1 - SLACK) * mean) continue;
      ties.fill(0);
      machineTies.fill(0);
      for (edge = first; edge < end; edge++) {
        const [other, weight] = [workerOf[neighbours[edge]], weights === undefined ? 1 : weights[edge]];
        ties[other] += weight;
        machineTies[machineOf[other]] += weight;
      }
      let best = own;
      for (edge = first; edge < end; edge++) {
        const other = workerOf[neighbours[edge]];
        if (savingAt(other) > savingAt(best) && sums[other] + loads[unit] <= (1 + SLACK) * mean) best = other;
      }
      sums[own] -= loads[unit];
      sums[(workerOf[unit] = best)] += loads[unit];
      moves += +(best !== own);
    }
  }
}
