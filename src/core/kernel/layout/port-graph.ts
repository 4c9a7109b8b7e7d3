import { NO_PARAMS, type CouplingEffect } from '../../modelling/composition/composition.js';
import type { Hierarchy, Scope } from '../../structure/hierarchy.js';

/**
 * Every coupling of a hierarchy as an edge. Edges start at atomic outputs or at junctions, which are numbered after the
 * outputs. Dead ends are cut off and plain corridors are bridged, so following all edges from a port costs in proportion
 * to the routes found, however deep they lead.
 */
export class PortGraph {
  /** The edges of a start are `firstEdge[start]` up to `endEdge[start]`, in the order in which they were made. */
  readonly firstEdge: Int32Array;
  readonly endEdge: Int32Array;
  /** An atomic input, or the complement of a junction's number as a start. */
  readonly targets: Int32Array;
  /** By edge. Empty if no coupling does anything to a message. */
  readonly effects: (CouplingEffect | undefined)[];
  private readonly outputCount: number;
  /** By junction, the number of routes that lead on from it. */
  private readonly routeCounts: Float64Array;

  constructor({ scopes, root }: Hierarchy) {
    const { outputs, junctions } = root.extent;
    this.outputCount = outputs;
    this.firstEdge = new Int32Array(outputs + junctions + 1);
    this.targets = new Int32Array(root.couplingTotal);
    this.effects = scopes.some(({ composition }) => composition.effects.size > 0)
      ? new Array<CouplingEffect>(root.couplingTotal)
      : [];
    this.routeCounts = new Float64Array(junctions);
    for (const scope of scopes) this.countEdges(scope);
    accumulate(this.firstEdge);
    this.endEdge = this.firstEdge.slice();
    for (const scope of scopes) this.addEdges(scope);

    // Messages go down through inputs and up through outputs, so in this order every junction follows those it feeds.
    for (const { composition, before } of scopes.toReversed()) {
      for (let port = 0; port < composition.inputs.count(NO_PARAMS); port++) this.simplify(before.junctions + port);
    }
    for (const { composition, before } of scopes) {
      const first = before.junctions + composition.inputs.count(NO_PARAMS);
      for (let port = 0; port < composition.outputs.count(NO_PARAMS); port++) this.simplify(first + port);
    }
  }

  /** The number of routes that lead on from the edges `from` up to `to`. */
  countRoutes(from: number, to: number): number {
    const { targets, routeCounts, outputCount } = this;
    let count = to - from;
    for (let edge = from; edge < to; edge++) {
      if (targets[edge] < 0) count += routeCounts[~targets[edge] - outputCount] - 1;
    }
    return count;
  }

  private countEdges({ composition, before }: Scope): void {
    const { items, length } = composition.couplings;
    const { firstEdge } = this;
    const { outputs } = before;
    const shift = this.outputCount + before.junctions - outputs;
    for (let index = 0; index < length; index += 2) {
      firstEdge[(items[index] >> 1) + outputs + (items[index] & 1) * shift + 1]++;
    }
  }

  private addEdges({ composition, before }: Scope): void {
    const { items, length } = composition.couplings;
    const { endEdge, targets } = this;
    const { inputs, outputs } = before;
    const junctions = this.outputCount + before.junctions;
    const effects = composition.effects.size > 0 ? composition.effects : undefined;
    for (let index = 0; index < length; index += 2) {
      const from = items[index];
      const to = items[index + 1];
      const edge = endEdge[(from >> 1) + ((from & 1) === 0 ? outputs : junctions)]++;
      targets[edge] = (to & 1) === 0 ? inputs + (to >> 1) : ~(junctions + (to >> 1));
      if (effects !== undefined) this.effects[edge] = effects.get(index);
    }
  }

  private simplify(coupledPort: number): void {
    const { firstEdge, endEdge, targets, effects } = this;
    const start = this.outputCount + coupledPort;
    const end = endEdge[start];
    let kept = firstEdge[start];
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
    endEdge[start] = kept;
    this.routeCounts[coupledPort] = this.countRoutes(firstEdge[start], kept);
  }
}

function accumulate(counts: Int32Array): void {
  for (let index = 1, length = counts.length; index < length; index++) counts[index] += counts[index - 1];
}
