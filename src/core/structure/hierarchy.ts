import { lastAtMost } from '../../../native-free/search.js';
import { Atomic } from '../modelling/atomic.js';
import { Composition, NO_PARAMS, type Batch, type Extent } from '../modelling/composition/composition.js';
import type { Definition } from '../modelling/definition.js';
import { PortList } from '../modelling/port-list.js';
import { FixedNode } from './fixed-node.js';
import type { ModelNode } from './model-node.js';

/** One instance of a coupled model. */
export interface Scope {
  readonly composition: Composition;
  readonly parent: Scope | undefined;
  readonly name: string;
  /** Where the numbers of its models and ports start within the whole model. */
  readonly before: Extent;
}

/** One instance of a batch of atomic models. */
export interface BatchInstance {
  readonly scope: Scope;
  readonly batch: Batch;
}

/** The tree of a fixed model. Atomic models are numbered in their order of creation: as added, depth first. */
export class Hierarchy {
  readonly root: Composition;
  /** Parents come before their children. */
  readonly scopes: Scope[] = [];
  /** The batches of atomic models, in their order of creation. */
  readonly batchInstances: BatchInstance[] = [];
  /** The root as a `ModelNode`. */
  readonly top: FixedNode;

  constructor(model: Definition) {
    this.root = model instanceof Atomic ? wrap(model) : model.composition;
    this.top = FixedNode.rootOf(this.root);
    const before = { atomics: 0, inputs: 0, outputs: 0, coupledPorts: 0 };
    const waiting: (Scope | BatchInstance)[] = [{ composition: this.root, parent: undefined, name: '', before }];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      if ('batch' in next) {
        this.batchInstances.push(next);
        continue;
      }
      this.scopes.push(next);
      for (const batch of next.composition.batches.toReversed()) {
        if (batch.part instanceof Atomic) waiting.push({ scope: next, batch });
        else for (let index = batch.count - 1; index >= 0; index--) waiting.push(innerScope(next, batch, index));
      }
    }
  }

  pathOf(model: number): string {
    const names: string[] = [];
    for (let part: Atomic | Composition = this.root; part instanceof Composition;) {
      const batch: Batch = lastAtMost(part.batches, model, ({ before }) => before.atomics);
      const index = Math.floor((model - batch.before.atomics) / batch.each.atomics);
      model -= batch.before.atomics + index * batch.each.atomics;
      names.push(part.nameAt(batch.firstPosition + index));
      part = batch.part;
    }
    return names.join('.');
  }

  nodeOf(model: number): ModelNode {
    let node = this.top;
    while (node.model < 0) node = node.towards(model);
    return node;
  }

  /** Whether any of its models may change the structure. */
  get isDynamic(): boolean {
    return this.batchInstances.some(({ batch }) => (batch.part as Atomic).functions.restructure !== undefined);
  }
}

function innerScope(parent: Scope, { part, firstPosition, before, each }: Batch, index: number): Scope {
  const start = (key: keyof Extent): number => parent.before[key] + before[key] + index * each[key];
  return {
    composition: part as Composition,
    parent,
    name: parent.composition.nameAt(firstPosition + index),
    before: {
      atomics: start('atomics'),
      inputs: start('inputs'),
      outputs: start('outputs'),
      coupledPorts: start('coupledPorts'),
    },
  };
}

/** An atomic model that runs by itself gets a coupled root without ports. */
function wrap(model: Atomic): Composition {
  const noPorts = new PortList(model.name, 'input', NO_PARAMS);
  const composition = new Composition(model.name, noPorts, noPorts);
  composition.addComponent(model.name, model, model.defaults);
  composition.wrapsAnAtomic = true;
  return composition;
}
