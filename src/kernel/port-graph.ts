import { NO_PARAMS, type Composition } from '../model/composition.js';
import type { CopyChoice } from '../model/copying/choices.js';
import { globalPort, type Hierarchy, type Scope } from './hierarchy.js';
import type { Leg } from './treatments.js';

/**
 * Every coupling of a hierarchy as an edge between numbered ports. Dead ends are cut off and plain corridors are
 * bridged, so following all edges from a port costs in proportion to the routes found, however deep they lead.
 */
export class PortGraph {
  /** The edges of a port are `firstEdge[port]` up to `endEdge[port]`, in the order in which they were made. */
  readonly firstEdge: Int32Array;
  readonly endEdge: Int32Array;
  readonly targets: Int32Array;
  /** For each edge, an index into `legs`, or 0 if it does nothing to a message. */
  readonly legOf: Int32Array;
  readonly legs: Leg[] = [{ copy: undefined, transfer: undefined }];
  /** The routes that lead on from each port of a coupled model, plus one; 0 for other ports. */
  private readonly weights: Float64Array;
  private readonly legsByComposition = new Map<Composition, Map<number, number>>();

  constructor({ scopes, portCount }: Hierarchy) {
    const edgeCount = scopes[0].composition.total.couplings;
    this.firstEdge = new Int32Array(portCount + 1);
    this.targets = new Int32Array(edgeCount);
    this.legOf = new Int32Array(edgeCount);
    this.weights = new Float64Array(portCount);
    for (const scope of scopes) this.countEdges(scope);
    accumulate(this.firstEdge);
    this.endEdge = this.firstEdge.slice();
    for (const scope of scopes) this.addEdges(scope);

    // Messages go down through inputs and up through outputs, so in this order every port follows those that it feeds.
    for (const { composition, ownPorts } of scopes.toReversed()) {
      for (let port = 0; port < composition.inputs.count(NO_PARAMS); port++) this.simplify(ownPorts + port);
    }
    for (const { composition, ownPorts } of scopes) {
      const { inputs, ownPortCount } = composition;
      for (let port = inputs.count(NO_PARAMS); port < ownPortCount; port++) this.simplify(ownPorts + port);
    }
  }

  isOfCoupledModel(port: number): boolean {
    return this.weights[port] !== 0;
  }

  routeCountFrom(port: number): number {
    let count = 0;
    for (let edge = this.firstEdge[port]; edge < this.endEdge[port]; edge++) {
      const weight = this.weights[this.targets[edge]];
      count += weight === 0 ? 1 : weight - 1;
    }
    return count;
  }

  private countEdges(scope: Scope): void {
    const { couplings } = scope.composition;
    for (let index = 0; index < couplings.length; index += 2) this.firstEdge[globalPort(scope, couplings[index]) + 1]++;
  }

  private addEdges(scope: Scope): void {
    const { couplings } = scope.composition;
    const legs = this.legsOf(scope.composition);
    for (let index = 0; index < couplings.length; index += 2) {
      const edge = this.endEdge[globalPort(scope, couplings[index])]++;
      this.targets[edge] = globalPort(scope, couplings[index + 1]);
      if (legs.size > 0) this.legOf[edge] = legs.get(index) ?? 0;
    }
  }

  /** By the index of the coupling, for those that do something. */
  private legsOf(composition: Composition): Map<number, number> {
    const known = this.legsByComposition.get(composition);
    if (known !== undefined) return known;
    const legs = new Map<number, number>();
    this.legsByComposition.set(composition, legs);
    const { couplings, transfers } = composition;
    const copies = copyChoicesIn(composition);
    if (copies.size + transfers.size === 0) return legs;
    for (let index = 0; index < couplings.length; index += 2) {
      const leg = { copy: copies.get(couplings[index]), transfer: transfers.get(index) };
      if (leg.copy !== undefined || leg.transfer !== undefined) legs.set(index, this.legs.push(leg) - 1);
    }
    return legs;
  }

  private simplify(port: number): void {
    const { firstEdge, endEdge, targets, legOf } = this;
    let kept = firstEdge[port];
    for (let edge = kept; edge < endEdge[port]; edge++) {
      let target = targets[edge];
      if (this.isOfCoupledModel(target)) {
        const onward = firstEdge[target];
        if (endEdge[target] === onward) continue;
        if (endEdge[target] === onward + 1 && legOf[onward] === 0) target = targets[onward];
      }
      legOf[kept] = legOf[edge];
      targets[kept++] = target;
    }
    endEdge[port] = kept;
    this.weights[port] = this.routeCountFrom(port) + 1;
  }
}

function accumulate(counts: Int32Array): void {
  for (let index = 1; index < counts.length; index++) counts[index] += counts[index - 1];
}

/** The choices of those ports of coupled models at which a coupling of `composition` can start. */
function copyChoicesIn(composition: Composition): Map<number, CopyChoice> {
  const choices = new Map<number, CopyChoice>();
  const note = ({ entries }: Composition['inputs'], first: number): void => {
    for (const { port, fixedOffset, size } of entries) {
      if (port.copy === undefined) continue;
      for (let index = 0; index < (size as number); index++) choices.set(first + fixedOffset + index, port.copy);
    }
  };
  note(composition.inputs, 0);
  for (const position of composition.coupledPositions) {
    const { inputs, outputs } = composition.parts[position];
    note(outputs, composition.firstPorts[position] + inputs.count(NO_PARAMS));
  }
  return choices;
}
