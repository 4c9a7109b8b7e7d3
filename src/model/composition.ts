import type { Atomic } from './atomic.js';
import type { Params, PortList } from './port-list.js';

export type Transfer = (message: unknown) => unknown;

export const NO_PARAMS: Params = Object.freeze({});

/**
 * What is inside one coupled definition. Its ports are numbered in one run: its own inputs and outputs, then the inputs
 * and outputs of each component in turn.
 */
export class Composition {
  readonly names: string[] = [];
  readonly positions = new Map<string, number>();
  readonly parts: (Atomic | Composition)[] = [];
  readonly params: Params[] = [];
  /** The components that are coupled models. */
  readonly coupledPositions: number[] = [];
  /** For each component, the number of its first port. */
  readonly firstPorts: number[] = [];
  /** For each component, how many atomic models come before it in here, at any depth. */
  readonly firstAtomics: number[] = [];
  /** Pairs of port numbers: from, to. */
  readonly couplings: number[] = [];
  /** By the index of the coupling's pair. */
  readonly transfers = new Map<number, Transfer>();
  select: ((imminentNames: string[]) => string) | undefined = undefined;
  readonly ownPortCount: number;
  portCount: number;
  /** Totals over all depths, known before anything is expanded. */
  readonly total = { atomics: 0, components: 0, ports: 0, couplings: 0 };

  constructor(
    readonly name: string,
    readonly inputs: PortList,
    readonly outputs: PortList,
  ) {
    this.ownPortCount = inputs.count(NO_PARAMS) + outputs.count(NO_PARAMS);
    this.portCount = this.ownPortCount;
  }

  addComponent(name: string, part: Atomic | Composition, params: Params): number {
    const { total } = this;
    const position = this.names.length;
    const ports = part.inputs.count(params) + part.outputs.count(params);
    this.names.push(name);
    this.positions.set(name, position);
    this.parts.push(part);
    this.params.push(params);
    this.firstPorts.push(this.portCount);
    this.firstAtomics.push(total.atomics);
    this.portCount += ports;
    total.components++;
    total.ports += ports;
    if (part instanceof Composition) {
      this.coupledPositions.push(position);
      total.atomics += part.total.atomics;
      total.components += part.total.components;
      total.ports += part.total.ports;
      total.couplings += part.total.couplings;
    } else {
      total.atomics++;
    }
    return position;
  }

  addCoupling(from: number, to: number, transfer: Transfer | undefined): void {
    if (transfer !== undefined) this.transfers.set(this.couplings.length, transfer);
    this.couplings.push(from, to);
    this.total.couplings++;
  }
}
