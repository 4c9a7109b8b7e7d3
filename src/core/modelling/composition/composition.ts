// The contents of a coupled definition, stored once however many instances it has.
//
// Four things are each numbered depth first within a definition: atomic models, their inputs, their outputs, and
// the ports of coupled models, among which the definition's own come first. So the number of anything in an instance is
// the number at which that instance starts, plus its number in the definition.
import { IntList } from '../../../../native-free/columns.js';
import type { CopyChoice } from '../../copying/choices.js';
import type { Atomic } from '../atomic.js';
import type { Params, PortList } from '../port-list.js';
import type { Lattice } from './lattice.js';

/** The function of a coupling that converts each message, which Zeigler calls Z. */
export type Transfer = (message: unknown) => unknown;

export const NO_PARAMS: Params = Object.freeze({});

/** What a coupling does to a message. `copy` is the choice of the coupled model's port that it leaves, if any. */
export interface CouplingEffect {
  readonly copy: CopyChoice | undefined;
  readonly transfer: Transfer | undefined;
}

/** Counts of the four things that are numbered, over all levels. */
export interface Extent {
  atomics: number;
  inputs: number;
  outputs: number;
  coupledPorts: number;
}

/** Consecutive components with one definition and equal parameters. A grid of a million cells can be one batch. */
export interface Batch {
  /** The definition of the components. */
  readonly part: Atomic | Composition;
  readonly params: Params;
  /** The position of the first of them among the components of the composition. */
  readonly firstPosition: number;
  count: number;
  /** What the composition holds before the batch. */
  readonly before: Extent;
  /** What each component of the batch holds. */
  readonly each: Extent;
}

/** The components, couplings and settings of one coupled definition. */
export class Composition {
  readonly batches: Batch[] = [];
  /** Each coupling is two nodes, its start and its end. A node is twice a port's number, plus 1 on a coupled model. */
  readonly couplings = new IntList();
  /** The effects of the couplings that have one, by the index of their start in `couplings`. */
  readonly effects = new Map<number, CouplingEffect>();
  select: ((imminentNames: string[]) => string) | undefined = undefined;
  /** The workers on which components should start, by the positions of the components. */
  readonly hints = new Map<number, number>();
  /** Whether allocators and relocators must keep each instance on one worker. */
  isUnit = false;
  /** Whether this composition was made only to hold a root that is an atomic model. */
  wrapsAnAtomic = false;
  /** The model's `RequestHandler`. Its editor is not typed here, because that type is built on this class. */
  onRequest: ((request: unknown, editor: unknown, from: string) => void) | undefined = undefined;
  /** The atomic definitions, compositions and functions that `onRequest` may add. */
  uses: readonly object[] = [];
  readonly extent: Extent;
  /** The numbers of components and of couplings, over all levels. */
  componentTotal = 0;
  couplingTotal = 0;
  /** The grid, if this is a cell space. The cells are the first components, and their names are computed on demand. */
  lattice: Lattice | undefined = undefined;
  private readonly names: string[] = [];
  private positions: Map<string, number> | undefined = undefined;

  constructor(
    readonly name: string,
    readonly inputs: PortList,
    readonly outputs: PortList,
  ) {
    this.extent = {
      atomics: 0,
      inputs: 0,
      outputs: 0,
      coupledPorts: inputs.count(NO_PARAMS) + outputs.count(NO_PARAMS),
    };
  }

  /** The number of its own components. */
  get size(): number {
    return this.cellCount + this.names.length;
  }

  nameAt(position: number): string {
    return position < this.cellCount
      ? (this.lattice as Lattice).nameOf(position)
      : this.names[position - this.cellCount];
  }

  addCells(cell: Atomic, lattice: Lattice): Batch {
    const batch = this.startBatch(cell, cell.defaults);
    this.lattice = lattice;
    batch.count = this.componentTotal = lattice.cells;
    for (const key of ['atomics', 'inputs', 'outputs'] as const) this.extent[key] = lattice.cells * batch.each[key];
    return batch;
  }

  addComponent(name: string, part: Atomic | Composition, params: Params): Batch {
    const { extent, batches } = this;
    let batch = batches.length === 0 ? undefined : batches[batches.length - 1];
    if (batch === undefined || batch.part !== part || batch.params !== params) batch = this.startBatch(part, params);
    batch.count++;
    this.names.push(name);
    extent.atomics += batch.each.atomics;
    extent.inputs += batch.each.inputs;
    extent.outputs += batch.each.outputs;
    extent.coupledPorts += batch.each.coupledPorts;
    this.componentTotal++;
    if (part instanceof Composition) {
      this.componentTotal += part.componentTotal;
      this.couplingTotal += part.couplingTotal;
    }
    return batch;
  }

  addCoupling(from: number, to: number, effect: CouplingEffect | undefined): void {
    if (effect !== undefined) this.effects.set(this.couplings.length, effect);
    this.couplings.push(from);
    this.couplings.push(to);
    this.couplingTotal++;
  }

  /** Finds a component of a finished composition by name. The index is built on first use, since few need one. */
  positionOf(name: string): number | undefined {
    this.positions ??= new Map(this.names.map((known, position) => [known, this.cellCount + position]));
    return this.positions.get(name) ?? this.lattice?.cellNamed(name);
  }

  private get cellCount(): number {
    return this.lattice?.cells ?? 0;
  }

  private startBatch(part: Atomic | Composition, params: Params): Batch {
    const each =
      part instanceof Composition
        ? part.extent
        : { atomics: 1, inputs: part.inputs.count(params), outputs: part.outputs.count(params), coupledPorts: 0 };
    const { atomics, inputs, outputs, coupledPorts } = this.extent;
    const before = { atomics, inputs, outputs, coupledPorts };
    const batch = { part, params, firstPosition: this.size, count: 0, before, each };
    this.batches.push(batch);
    return batch;
  }
}
