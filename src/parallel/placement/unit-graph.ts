import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { forEachCellLink } from '../../core/kernel/routing/cell-block.js';
import type { Units } from './units.js';

/** The routes between units as an undirected graph, in compressed sparse rows. */
export interface UnitGraph {
  readonly firstEdge: Int32Array;
  readonly neighbours: Int32Array;
  /** The weight of each edge. Without them, each counts as 1. */
  readonly weights: Float32Array | undefined;
}

/** A route that carried nothing in a short run may still do so later. */
const WEIGHT_OF_A_QUIET_ROUTE = 0.1;

/** `sent` has the number of messages that each output has sent, which weighs the edges. */
export function buildGraph(network: FlatNetwork, { count, unitOf }: Units, sent?: Float64Array): UnitGraph {
  const { firstRoute, receivers } = network.routes;
  const { firstOutput } = network.modelTable;
  const forEachEdge = (visit: (from: number, to: number, output: number) => void): void => {
    for (let model = 0; model < unitOf.length; model++) {
      for (let output = firstOutput[model]; output < firstOutput[model + 1]; output++) {
        for (let route = firstRoute[output]; route < firstRoute[output + 1]; route++) {
          if (unitOf[model] !== unitOf[receivers[route]]) visit(unitOf[model], unitOf[receivers[route]], output);
        }
      }
    }
    forEachCellLink(network.modelTable.kinds, unitOf, (cell, reader) => visit(unitOf[cell], unitOf[reader], -1));
  };
  const firstEdge = new Int32Array(count + 2);
  forEachEdge((from, to) => (firstEdge[from + 2]++, firstEdge[to + 2]++));
  for (let unit = 2; unit < firstEdge.length; unit++) firstEdge[unit] += firstEdge[unit - 1];
  const neighbours = new Int32Array(firstEdge[count + 1]);
  const weights = sent && new Float32Array(neighbours.length).fill(1);
  // Filling moves each unit's start to its end, which is the start of the next.
  forEachEdge((from, to, output) => {
    if (sent !== undefined && weights !== undefined && output >= 0) {
      weights[firstEdge[from + 1]] = weights[firstEdge[to + 1]] = WEIGHT_OF_A_QUIET_ROUTE + sent[output];
    }
    neighbours[firstEdge[from + 1]++] = to;
    neighbours[firstEdge[to + 1]++] = from;
  });
  return { firstEdge: firstEdge.subarray(0, count + 1), neighbours, weights };
}

/** The weight of the routes between workers. */
export function cutOf({ firstEdge, neighbours, weights }: UnitGraph, workerOf: Int32Array): number {
  let cut = 0;
  for (let unit = 0; unit < workerOf.length; unit++) {
    for (let edge = firstEdge[unit]; edge < firstEdge[unit + 1]; edge++) {
      if (workerOf[neighbours[edge]] !== workerOf[unit]) cut += weights === undefined ? 1 : weights[edge];
    }
  }
  return cut / 2;
}

export function loadsByWorker(loads: ArrayLike<number>, workerOf: Int32Array, workers: number): Float64Array {
  const sums = new Float64Array(workers);
  for (let unit = 0; unit < workerOf.length; unit++) sums[workerOf[unit]] += loads[unit];
  return sums;
}
