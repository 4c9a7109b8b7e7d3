import type { CopyChoice } from '../../copying/choices.js';
import { Atomic } from '../../modelling/atomic.js';
import type { Composition, Transfer } from '../../modelling/composition/composition.js';
import { sizeOf, splitLabel, type Params } from '../../modelling/port-list.js';
import type { Port } from '../../modelling/ports.js';
import { routesFrom, type Route } from '../follow.js';
import type { Link, ModelNode, PortNode } from '../model-node.js';

/** A port of a structure that can change. */
export class DynamicPortNode implements PortNode {
  index = 0;
  /** The cache of `findRoutes`. Filling it again costs about as much as sending one message does. */
  private routes: readonly Route[] | undefined = undefined;
  /** Whether any cached routes may lead through this port or to it. */
  private isOnARoute = false;
  private targets: Map<DynamicPortNode, Transfer | undefined> | undefined = undefined;
  private sources: Set<DynamicPortNode> | undefined = undefined;

  constructor(
    readonly owner: DynamicNode,
    readonly isInput: boolean,
    readonly label: string,
    readonly port: Port,
  ) {}

  links(): Iterable<readonly [DynamicPortNode, Link[1]]> {
    return this.targets ?? [];
  }

  /** The routes of an atomic output. They are kept until a coupling on the way changes. */
  findRoutes(copy: CopyChoice): readonly Route[] {
    return (this.routes ??= routesFrom(this, copy, (passed) => ((passed as DynamicPortNode).isOnARoute = true)));
  }

  leadsTo(to: DynamicPortNode): boolean {
    return this.targets?.has(to) === true;
  }

  connect(to: DynamicPortNode, transfer: Transfer | undefined): void {
    (this.targets ??= new Map()).set(to, transfer);
    (to.sources ??= new Set()).add(this);
    this.forgetRoutes();
  }

  disconnect(to: DynamicPortNode): void {
    this.targets?.delete(to);
    to.sources?.delete(this);
    this.forgetRoutes();
  }

  disconnectAll(): void {
    for (const [to] of this.links()) this.disconnect(to);
    for (const from of this.sources ?? []) from.disconnect(this);
  }

  /** Clears the cached routes upstream of this port. It stops at ports that no cached route passes. */
  private forgetRoutes(): void {
    const open: DynamicPortNode[] = [this];
    for (let at = open.pop(); at !== undefined; at = open.pop()) {
      if (!at.isOnARoute) continue;
      at.isOnARoute = false;
      at.routes = undefined;
      for (const from of at.sources ?? []) open.push(from);
    }
  }
}

/** The inputs or the outputs of a model by name: each a port, or the ports of an array. */
export type Side = Map<string, DynamicPortNode | DynamicPortNode[]>;

/** A model in a structure that can change. */
export class DynamicNode implements ModelNode {
  model = -1;
  /** For an atomic model: its place in the order of creation. */
  order = -1;
  isRemoved = false;
  readonly rank: number;
  private readonly inputs: Side = new Map();
  private readonly outputs: Side = new Map();
  private readonly components: Map<string, DynamicNode> | undefined;
  private nextRank = 0;

  constructor(
    readonly parent: DynamicNode | undefined,
    readonly name: string,
    readonly definition: Atomic | Composition,
    public params: Params,
  ) {
    this.components = definition instanceof Atomic ? undefined : new Map();
    this.rank = parent === undefined ? 0 : parent.nextRank++;
    parent?.components?.set(name, this);
    for (const isInput of [true, false]) {
      for (const { name, port, isArray } of (isInput ? definition.inputs : definition.outputs).entries) {
        this.side(isInput).set(name, isArray ? [] : new DynamicPortNode(this, isInput, name, port));
      }
    }
    this.fitPortArrays();
  }

  get atomics(): number {
    let count = 0;
    const open: DynamicNode[] = [this];
    for (let at = open.pop(); at !== undefined; at = open.pop()) {
      count += +(at.components === undefined);
      for (const child of at.children()) open.push(child);
    }
    return count;
  }

  children(): Iterable<DynamicNode> {
    return this.components?.values() ?? [];
  }

  child(name: string): DynamicNode | undefined {
    return this.components?.get(name);
  }

  side(isInput: boolean): Side {
    return isInput ? this.inputs : this.outputs;
  }

  portNodes(isInput: boolean): DynamicPortNode[] {
    return [...this.side(isInput).values()].flat();
  }

  portNode(isInput: boolean, label: string): DynamicPortNode | undefined {
    const single = this.side(isInput).get(label);
    if (single instanceof DynamicPortNode) return single;
    const [name, index] = splitLabel(label);
    const array = this.side(isInput).get(name);
    return Array.isArray(array) ? array[index] : undefined;
  }

  /** Takes the model out of its parent, and removes the couplings at its ports. */
  detach(): void {
    this.parent?.components?.delete(this.name);
    for (const isInput of [true, false]) for (const portNode of this.portNodes(isInput)) portNode.disconnectAll();
  }

  /** Gives each port array the size that the parameters say, and numbers the ports. */
  fitPortArrays(): void {
    for (const isInput of [true, false]) {
      let index = 0;
      for (const entry of (isInput ? this.definition.inputs : this.definition.outputs).entries) {
        const held = this.side(isInput).get(entry.name) as DynamicPortNode | DynamicPortNode[];
        const portNodes = Array.isArray(held) ? held : [held];
        const size = sizeOf(entry, this.params);
        while (portNodes.length > size) portNodes.pop()?.disconnectAll();
        while (portNodes.length < size) {
          portNodes.push(new DynamicPortNode(this, isInput, `${entry.name}[${portNodes.length}]`, entry.port));
        }
        for (const portNode of portNodes) portNode.index = index++;
      }
    }
  }
}
