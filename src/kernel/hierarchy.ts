import { Atomic } from '../model/atomic.js';
import { Composition, NO_PARAMS } from '../model/composition.js';
import type { Definition } from '../model/coupled.js';
import { ModelError, show } from '../model/errors.js';
import { hint } from '../model/names.js';
import { PortList } from '../model/port-list.js';

/** One instance of a coupled model. */
export interface Scope {
  readonly composition: Composition;
  /** Indexes into the list of scopes, and into the parent's components. -1 for the root. */
  readonly parent: number;
  readonly position: number;
  readonly firstModel: number;
  /** Every port of the whole hierarchy has a number. These are where the scope's own, and its components', begin. */
  readonly ownPorts: number;
  readonly componentPorts: number;
}

/** The tree of a model. Atomic models are numbered in order of creation: as added, depth first. */
export class Hierarchy {
  /** Parents come before their children. */
  readonly scopes: Scope[];
  readonly modelCount: number;
  readonly portCount: number;
  private readonly root: Composition;
  private readonly rootIsAtomic: boolean;

  constructor(model: Definition) {
    const root = model instanceof Atomic ? wrap(model) : model.composition;
    this.root = root;
    this.rootIsAtomic = model instanceof Atomic;
    this.modelCount = root.total.atomics;
    this.scopes = [
      { composition: root, parent: -1, position: -1, firstModel: 0, ownPorts: 0, componentPorts: root.ownPortCount },
    ];
    this.portCount = root.portCount;
    for (let parent = 0; parent < this.scopes.length; parent++) {
      const scope = this.scopes[parent];
      const { parts, firstAtomics, firstPorts } = scope.composition;
      for (const position of scope.composition.coupledPositions) {
        const composition = parts[position] as Composition;
        const firstModel = scope.firstModel + firstAtomics[position];
        const ownPorts = globalPort(scope, firstPorts[position]);
        this.scopes.push({ composition, parent, position, firstModel, ownPorts, componentPorts: this.portCount });
        this.portCount += composition.portCount - composition.ownPortCount;
      }
    }
  }

  pathOf(model: number): string {
    const names: string[] = [];
    for (let part: Atomic | Composition = this.root; part instanceof Composition; ) {
      const position = lastAtMost(part.firstAtomics, model);
      model -= part.firstAtomics[position];
      names.push(part.names[position]);
      part = part.parts[position];
    }
    return names.join('.');
  }

  modelAt(path: string): number {
    if (typeof path !== 'string') throw new ModelError(`A model's path must be a string, not ${show(path)}`);
    if (path === '' && this.rootIsAtomic) return 0;
    let part: Atomic | Composition = this.root;
    let model = 0;
    for (const name of path.split('.')) {
      const inside: Composition | undefined = part instanceof Composition ? part : undefined;
      const position: number | undefined = inside?.positions.get(name);
      if (inside === undefined || position === undefined) {
        const advice = inside === undefined ? 'It is atomic.' : hint(name, inside.names);
        throw new ModelError(`No model at ${show(path)}: ${show(part.name)} has no component ${show(name)}. ${advice}`);
      }
      model += inside.firstAtomics[position];
      part = inside.parts[position];
    }
    if (part instanceof Composition) throw new ModelError(`${show(path)} is a coupled model, which has no state`);
    return model;
  }
}

/** The number in the whole hierarchy of a port that is numbered within the scope's composition. */
export function globalPort(scope: Scope, port: number): number {
  const { ownPortCount } = scope.composition;
  return port < ownPortCount ? scope.ownPorts + port : scope.componentPorts + port - ownPortCount;
}

function wrap(model: Atomic): Composition {
  const noPorts = new PortList(model.name, 'input', NO_PARAMS);
  const composition = new Composition(model.name, noPorts, noPorts);
  composition.addComponent(model.name, model, model.defaults);
  return composition;
}

function lastAtMost(ascending: readonly number[], value: number): number {
  let low = 0;
  for (let high = ascending.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
