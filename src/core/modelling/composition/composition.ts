import { IntList } from '../../../../native-free/columns.js';
import type { CopyChoice } from '../../copying/choices.js';
import type { Atomic } from '../atomic.js';
import type { Params, PortList } from '../port-list.js';
import type { Lattice } from './lattice.js';

export type Transfer = (message: unknown) => unknown;

export const NO_PARAMS: Params = Object.freeze({});

/** What a coupling does to a message: the copy choice of the coupled model's port that it leaves, and its transfer. */
export interface CouplingEffect {
  readonly copy: CopyChoice | undefined;
  readonly transfer: Transfer | undefined;
}

/** How much there is in a model, or how much comes before it, at any depth. Junctions are ports of coupled models. */
export interface Extent {
  atomics: number;
  inputs: number;
  outputs: number;
  junctions: number;
}

/** Consecutive components with one definition and equal parameters. A grid of a million cells can be one batch. */
export interface Batch {
  readonly part: Atomic | Composition;
  readonly params: Params;
  readonly firstPosition: number;
  count: number;
  readonly before: Extent;
  readonly each: Extent;
}

/**
 * What is inside one coupled definition. Atomic models, their inputs, their outputs and junctions are each numbered
 * depth first, the model's own ports being its first junctions. So in any instance, a number is an offset from its start.
 */
export class Composition {
  readonly batches: Batch[] = [];
  /** Pairs of nodes: from, to. A node is twice a port's number, plus 1 if that is a junction. */
  readonly couplings = new IntList();
  /** By the index of the coupling's pair, for those that do something. */
  readonly effects = new Map<number, CouplingEffect>();
  select: ((imminentNames: string[]) => string) | undefined = undefined;
  /** By the position of a component: the worker that it should start on. */
  readonly hints = new Map<number, number>();
  /** Whether allocators and relocators must not split it. */
  isUnit = false;
  /** Whether it only stands round an atomic root. */
  wrapsAnAtomic = false;
  onRequest: ((request: unknown, editor: unknown, from: string) => void) | undefined = undefined;
  /** What `onRequest` may bring in: atomic definitions, compositions and functions. */
  uses: readonly object[] = [];
  readonly extent: Extent;
  /** At any depth. */
  componentTotal = 0;
  couplingTotal = 0;
  /** If it is a cell space. The cells come first, and their names are worked out when they are needed. */
  lattice: Lattice | undefined = undefined;
  private readonly names: string[] = [];
  private positions: Map<string, number> | undefined = undefined;

  constructor(
    readonly name: string,
    readonly inputs: PortList,
    readonly outputs: PortList,
  ) {
    this.extent = { atomics: 0, inputs: 0, outputs: 0, junctions: inputs.count(NO_PARAMS) + outputs.count(NO_PARAMS) };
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
    extent.junctions += batch.each.junctions;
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

  /** For a finished composition. The index is made on demand, since most are never asked. */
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
        : { atomics: 1, inputs: part.inputs.count(params), outputs: part.outputs.count(params), junctions: 0 };
    const { atomics, inputs, outputs, junctions } = this.extent;
    const before = { atomics, inputs, outputs, junctions };
    const batch = { part, params, firstPosition: this.size, count: 0, before, each };
    this.batches.push(batch);
    return batch;
  }
}
