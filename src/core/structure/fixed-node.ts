import { lastAtMost } from '../../../native-free/search.js';
import { Atomic } from '../modelling/atomic.js';
import { Composition, NO_PARAMS, type Batch, type Extent } from '../modelling/composition/composition.js';
import type { Params, PortList } from '../modelling/port-list.js';
import type { Port } from '../modelling/ports.js';
import type { Link, ModelNode, PortNode } from './model-node.js';

/** The couplings of a composition as linked lists, by the port that they start at, in the composition's encoding. */
interface Outgoing {
  readonly first: Map<number, number>;
  readonly next: Int32Array;
}

const outgoings = new WeakMap<Composition, Outgoing>();

/**
 * A model of a fixed structure, as a view of its parent's definition. Atomic ones are not kept, as there may be
 * millions.
 */
export class FixedNode implements ModelNode {
  private coupledChildren: Map<number, FixedNode> | undefined = undefined;

  private constructor(
    readonly parent: FixedNode | undefined,
    private readonly batch: Batch,
    readonly rank: number,
    readonly firstModel: number,
  ) {}

  static rootOf(composition: Composition): FixedNode {
    const { extent } = composition;
    const batch = { part: composition, params: NO_PARAMS, firstPosition: 0, count: 1, before: extent, each: extent };
    return new FixedNode(undefined, batch, 0, 0);
  }

  get name(): string {
    return this.parent?.composition.nameAt(this.rank) ?? '';
  }

  get definition(): Atomic | Composition {
    return this.batch.part;
  }

  get params(): Params {
    return this.batch.params;
  }

  get model(): number {
    return this.definition instanceof Atomic ? this.firstModel : -1;
  }

  get atomics(): number {
    return this.batch.each.atomics;
  }

  private get composition(): Composition {
    return this.definition as Composition;
  }

  *children(): Iterable<FixedNode> {
    for (const batch of this.definition instanceof Atomic ? [] : this.definition.batches) {
      for (let index = 0; index < batch.count; index++) yield this.childAt(batch, index);
    }
  }

  child(name: string): FixedNode | undefined {
    const position = this.definition instanceof Atomic ? undefined : this.definition.positionOf(name);
    if (position === undefined) return undefined;
    const batch = lastAtMost(this.composition.batches, position, ({ firstPosition }) => firstPosition);
    return this.childAt(batch, position - batch.firstPosition);
  }

  /** The child that is or holds an atomic model. */
  towards(model: number): FixedNode {
    return this.childHolding('atomics', model - this.firstModel)[0];
  }

  portNodes(isInput: boolean): PortNode[] {
    return Array.from(
      { length: this.portList(isInput).count(this.params) },
      (_, at) => new FixedPortNode(this, isInput, at),
    );
  }

  portNode(isInput: boolean, label: string): PortNode | undefined {
    const index = this.portList(isInput).indexOf(label, this.params);
    return index === undefined ? undefined : new FixedPortNode(this, isInput, index);
  }

  portList(isInput: boolean): PortList {
    return isInput ? this.definition.inputs : this.definition.outputs;
  }

  linksFrom(isInput: boolean, index: number): Iterable<Link> {
    const isCoupled = this.definition instanceof Composition;
    if (isInput) return isCoupled ? this.linksAt(2 * index + 1) : [];
    if (this.parent === undefined) return [];
    const { before, each, firstPosition } = this.batch;
    const key = isCoupled ? 'coupledPorts' : 'outputs';
    const first = before[key] + (this.rank - firstPosition) * each[key];
    return this.parent.linksAt(isCoupled ? 2 * (first + this.inputCount + index) + 1 : 2 * (first + index));
  }

  private get inputCount(): number {
    return this.definition.inputs.count(this.params);
  }

  private *linksAt(node: number): Iterable<Link> {
    const { couplings, effects } = this.composition;
    const { first, next } = outgoingOf(this.composition);
    for (let at = first.get(node) ?? -1; at >= 0; at = next[at >> 1]) {
      yield [this.targetAt(couplings.items[at + 1]), effects.get(at)?.transfer];
    }
  }

  private targetAt(node: number): PortNode {
    const number = node >> 1;
    const isCoupledPort = (node & 1) === 1;
    const ownOutput = number - this.inputCount;
    if (isCoupledPort && ownOutput < this.portList(false).count(NO_PARAMS)) {
      return new FixedPortNode(this, false, ownOutput);
    }
    const [child, index] = this.childHolding(isCoupledPort ? 'coupledPorts' : 'inputs', number);
    return new FixedPortNode(child, true, index);
  }

  /** For a model or a port within this node, returns the child that has it and its number within that child. */
  private childHolding(key: keyof Extent, number: number): [FixedNode, number] {
    const batch = lastAtMost(this.composition.batches, number, ({ before }) => before[key]);
    const offset = number - batch.before[key];
    return [this.childAt(batch, Math.floor(offset / batch.each[key])), offset % batch.each[key]];
  }

  private childAt(batch: Batch, index: number): FixedNode {
    const rank = batch.firstPosition + index;
    const child =
      this.coupledChildren?.get(rank) ??
      new FixedNode(this, batch, rank, this.firstModel + batch.before.atomics + index * batch.each.atomics);
    if (batch.part instanceof Composition) (this.coupledChildren ??= new Map()).set(rank, child);
    return child;
  }
}

/** A port of a `FixedNode`, which is worked out from its index. */
class FixedPortNode implements PortNode {
  constructor(
    readonly owner: FixedNode,
    readonly isInput: boolean,
    readonly index: number,
  ) {}

  get label(): string {
    return this.owner.portList(this.isInput).label(this.index, this.owner.params);
  }

  get port(): Port {
    return this.owner.portList(this.isInput).entryAt(this.index, this.owner.params).port;
  }

  links(): Iterable<Link> {
    return this.owner.linksFrom(this.isInput, this.index);
  }
}

function outgoingOf(composition: Composition): Outgoing {
  let outgoing = outgoings.get(composition);
  if (outgoing !== undefined) return outgoing;
  const { items, length } = composition.couplings;
  outgoings.set(composition, (outgoing = { first: new Map(), next: new Int32Array(length >> 1) }));
  for (let at = length - 2; at >= 0; at -= 2) {
    outgoing.next[at >> 1] = outgoing.first.get(items[at]) ?? -1;
    outgoing.first.set(items[at], at);
  }
  return outgoing;
}
