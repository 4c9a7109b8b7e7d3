import { ModelError } from '../../errors.js';
import { Atomic } from '../../modelling/atomic.js';
import type { Composition } from '../../modelling/composition/composition.js';
import type { Params } from '../../modelling/port-list.js';
import { FixedNode } from '../fixed-node.js';
import { descend, type ModelNode } from '../model-node.js';
import { DynamicNode, type DynamicPortNode } from './dynamic-node.js';

/** Each takes about a kilobyte. */
const MOST_COMPONENTS = 2_000_000;

/** A structure that can change, and which of its atomic models have changed since the kernel last looked. */
export class DynamicTree {
  readonly root: DynamicNode;
  /** In order of creation. */
  readonly added = new Set<DynamicNode>();
  readonly removed: DynamicNode[] = [];
  readonly resized = new Set<DynamicNode>();
  /** The atomic models that were ever created. */
  created = 0;
  /** Counts the changes. */
  version = 0;
  private size = 0;

  /** It has no components until `fill` is called. */
  constructor(composition: Composition) {
    this.root = this.addEmpty(undefined, '', composition, {});
  }

  add(parent: DynamicNode, name: string, definition: Atomic | Composition, params: Params): DynamicNode {
    const part = this.addEmpty(parent, name, definition, params);
    if (!(definition instanceof Atomic)) this.fill(part);
    return part;
  }

  /** Without what is inside it. */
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
    const part = new DynamicNode(parent, name, definition, params);
    this.size++;
    if (definition instanceof Atomic) {
      part.order = this.created++;
      this.added.add(part);
    }
    return part;
  }

  /** Gives a coupled part the components and the couplings of its definition. */
  fill(top: DynamicNode): void {
    this.checkRoom((top.definition as Composition).componentTotal);
    const levels = new Map<ModelNode | undefined, DynamicNode>();
    for (const part of descend<ModelNode>(FixedNode.rootOf(top.definition as Composition))) {
      const parent = levels.get(part.parent);
      const copy = parent === undefined ? top : this.addEmpty(parent, part.name, part.definition, part.params);
      if (part.model < 0) levels.set(part, copy);
    }
    for (const [level, copy] of levels) copyCouplings(level as ModelNode, copy);
  }

  remove(top: DynamicNode): void {
    top.detach();
    for (const part of descend(top)) {
      part.isRemoved = true;
      this.size--;
      this.resized.delete(part);
      if (part.definition instanceof Atomic && !this.added.delete(part)) this.removed.push(part);
    }
  }

  resize(part: DynamicNode, params: Params): void {
    part.params = params;
    part.fitPortArrays();
    this.resized.add(part);
  }

  private checkRoom(components: number): void {
    if (this.size + components <= MOST_COMPONENTS) return;
    throw new ModelError(`A structure that changes may have ${MOST_COMPONENTS} components, and this would have more`);
  }
}

function copyCouplings(level: ModelNode, copy: DynamicNode): void {
  const copyOf = (part: ModelNode, isInput: boolean, label: string): DynamicPortNode =>
    (part === level ? copy : (copy.child(part.name) as DynamicNode)).portNode(isInput, label) as DynamicPortNode;
  for (const part of [level, ...level.children()]) {
    for (const from of part.portNodes(part === level)) {
      for (const [to, transfer] of from.links()) {
        copyOf(part, from.isInput, from.label).connect(copyOf(to.owner, to.isInput, to.label), transfer);
      }
    }
  }
}
