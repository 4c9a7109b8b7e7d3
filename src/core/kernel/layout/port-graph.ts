// The first half of flattening: a graph with every coupling of the hierarchy as an edge. Its vertices are the atomic
// outputs, and then the ports of coupled models. Dead ends are cut off and chains of plain couplings are shortened, so
// following all edges from an output costs time in proportion to the routes found, however deep they lead.
import { NO_PARAMS, type CouplingEffect } from '../../modelling/composition/composition.js';
import type { Hierarchy, Scope } from '../../structure/hierarchy.js';

export interface PortGraph {
  /** The edges of a vertex are `firstEdge[vertex]` up to `endEdge[vertex]`, in the order in which they were made. */
  readonly firstEdge: Int32Array;
  readonly endEdge: Int32Array;
  /** By edge: an atomic input, or the complement of the vertex of a coupled model's port. */
  readonly targets: Int32Array;
  /** By edge: what its coupling does to a message. It is empty if no coupling does anything. */
  readonly effects: (CouplingEffect | undefined)[];
}

/** Returns the graph, and the number of routes that it has from atomic outputs to atomic inputs. */
export function buildPortGraph({ scopes, root }: Hierarchy): { graph: PortGraph; routeCount: number } {
  const { outputs, coupledPorts } = root.extent;
  const firstEdge = new Int32Array(outputs + coupledPorts + 1);
  for (const scope of scopes) countEdges(firstEdge, scope, outputs);
  accumulate(firstEdge);
  const hasEffects = scopes.some(({ composition }) => composition.effects.size > 0);
  const effects = hasEffects ? new Array<CouplingEffect>(root.couplingTotal) : [];
  const graph = { firstEdge, endEdge: firstEdge.slice(), targets: new Int32Array(root.couplingTotal), effects };
  for (const scope of scopes) addEdges(graph, scope, outputs);

  // By port of a coupled model: the number of routes that lead on from it.
  const routeCounts = new Float64Array(coupledPorts);
  const countRoutes = (from: number, to: number): number => {
    const { targets } = graph;
    let count = to - from;
    for (let edge = from; edge < to; edge++) if (targets[edge] < 0) count += routeCounts[~targets[edge] - outputs] - 1;
    return count;
  };
  const simplifyPorts = (first: number, count: number): void => {
    for (let port = first; port < first + count; port++) {
      simplify(graph, outputs + port);
      routeCounts[port] = countRoutes(firstEdge[outputs + port], graph.endEdge[outputs + port]);
    }
  };
  // Messages go up through outputs and then down through inputs. In this order, a port comes after all that it feeds.
  for (const { composition, before } of scopes.toReversed()) {
    simplifyPorts(before.coupledPorts, composition.inputs.count(NO_PARAMS));
  }
  for (const { composition, before } of scopes) {
    simplifyPorts(before.coupledPorts + composition.inputs.count(NO_PARAMS), composition.outputs.count(NO_PARAMS));
  }
  return { graph, routeCount: countRoutes(0, firstEdge[outputs]) };
}

/** An end of a coupling in `items` is twice its port's number, plus 1 for a port of a coupled model. */
function countEdges(firstEdge: Int32Array, { composition, before }: Scope, outputCount: number): void {
  const { items, length } = composition.couplings;
  const { outputs } = before;
  const shift = outputCount + before.coupledPorts - outputs;
  for (let index = 0; index < length; index += 2) {
    firstEdge[(items[index] >> 1) + outputs + (items[index] & 1) * shift + 1]++;
  }
}

function addEdges({ endEdge, targets, effects }: PortGraph, { composition, before }: Scope, outputCount: number): void {
  const { items, length } = composition.couplings;
  const { inputs, outputs } = before;
  const firstCoupled = outputCount + before.coupledPorts;
  const hasEffects = composition.effects.size > 0;
  for (let index = 0; index < length; index += 2) {
    const from = items[index];
    const to = items[index + 1];
    const edge = endEdge[(from >> 1) + ((from & 1) === 0 ? outputs : firstCoupled)]++;
    targets[edge] = (to & 1) === 0 ? inputs + (to >> 1) : ~(firstCoupled + (to >> 1));
    if (hasEffects) effects[edge] = composition.effects.get(index);
  }
}

/** Drops the vertex's edges to dead ends, and lets its other edges skip a port that only passes messages on. */
function simplify({ firstEdge, endEdge, targets, effects }: PortGraph, vertex: number): void {
  const end = endEdge[vertex];
  let kept = firstEdge[vertex];
  for (let edge = kept; edge < end; edge++) {
    let target = targets[edge];
    if (target < 0) {
      const onward = firstEdge[~target];
      if (endEdge[~target] === onward) continue;
      if (endEdge[~target] === onward + 1 && effects[onward] === undefined) target = targets[onward];
    }
    if (effects.length > 0) effects[kept] = effects[edge];
    targets[kept++] = target;
  }
  endEdge[vertex] = kept;
}

function accumulate(counts: Int32Array): void {
  for (let index = 1, length = counts.length; index < length; index++) counts[index] += counts[index - 1];
}
