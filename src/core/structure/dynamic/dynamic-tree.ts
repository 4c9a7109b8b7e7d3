import { ModelError } from '../../errors.js';
import { Atomic } from '../../modelling/atomic.js';
import type { Composition } from '../../modelling/composition/composition.js';
import type { Params } from '../../modelling/port-list.js';
import { FixedNode } from '../fixed-node.js';
import { descend, type ModelNode } from '../model-node.js';
import { DynamicNode, type DynamicPortNode } from './dynamic-node.js';

/** A component takes about a kilobyte. */
const MOST_COMPONENTS = 2_000_000;

/** The tree of a dynamic structure. It notes which atomic models have changed, until the kernel catches up. */
export class DynamicTree {
  readonly root: DynamicNode;
  /** The new atomic models, in their order of creation. */
  readonly added = new Set<DynamicNode>();
  readonly removed: DynamicNode[] = [];
  readonly resized = new Set<DynamicNode>();
  /** The number of atomic models that were ever created. */
  created = 0;
  /** Counts the changes. */
  version = 0;
  private size = 0;

  /** The root has no components until `fill` is called. */
  constructor(composition: Composition) {
    this.root = this.addEmpty(undefined, '', composition, {});
  }

  add(parent: DynamicNode, name: string, definition: Atomic | Composition, params: Params): DynamicNode {
    const node = this.addEmpty(parent, name, definition, params);
    if (!(definition instanceof Atomic)) this.fill(node);
    return node;
  }

  /** Adds a model without the components and the couplings of its definition. */
  addEmpty(
    parent: DynamicNode | undefined,
    name: string,
    definition: Atomic | Composition,
    params: Params,
  ): DynamicNode {
    this.checkRoom(1);
    if (definition.lattice !== undefined) {
      throw new ModelError(
        `The cell space ${JSON.stringify(definition.name)} cannot be part of a structure that changes`,
      );
    }
    const node = new DynamicNode(parent, name, definition, params);
    this.size++;
    if (definition instanceof Atomic) {
      node.order = this.created++;
      this.added.add(node);
    }
    return node;
  }

  /** Gives a coupled model the components and the couplings of its definition. */
  fill(top: DynamicNode): void {
    this.checkRoom((top.definition as Composition).componentTotal);
    const levels = new Map<ModelNode | undefined, DynamicNode>();
    for (const node of descend<ModelNode>(FixedNode.rootOf(top.definition as Composition))) {
      const parent = levels.get(node.parent);
      const copy = parent === undefined ? top : this.addEmpty(parent, node.name, node.definition, node.params);
      if (node.model < 0) levels.set(node, copy);
    }
    for (const [level, copy] of levels) copyCouplings(level as ModelNode, copy);
  }

  remove(top: DynamicNode): void {
    top.detach();
    for (const node of descend(top)) {
      node.isRemoved = true;
      this.size--;
      this.resized.delete(node);
      if (node.definition instanceof Atomic && !this.added.delete(node)) this.removed.push(node);
    }
  }

  resize(node: DynamicNode, params: Params): void {
    node.params = params;
    node.fitPortArrays();
    this.resized.add(node);
  }

  private checkRoom(components: number): void {
    if (this.size + components <= MOST_COMPONENTS) return;
    throw new ModelError(`A structure that changes may have ${MOST_COMPONENTS} components, and this would have more`);
  }
}

function copyCouplings(level: ModelNode, copy: DynamicNode): void {
  const copyOf = (node: ModelNode, isInput: boolean, label: string): DynamicPortNode =>
    (node === level ? copy : (copy.child(node.name) as DynamicNode)).portNode(isInput, label) as DynamicPortNode;
  for (const node of [level, ...level.children()]) {
    for (const from of node.portNodes(node === level)) {
      for (const [to, transfer] of from.links()) {
        copyOf(node, from.isInput, from.label).connect(copyOf(to.owner, to.isInput, to.label), transfer);
      }
    }
  }
}
