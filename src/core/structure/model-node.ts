// The tree of a model as objects, for all code off the hot path. A fixed tree and a dynamic one look alike here.
import { ModelError, show } from '../errors.js';
import { Atomic } from '../modelling/atomic.js';
import type { Composition, Transfer } from '../modelling/composition/composition.js';
import type { Params } from '../modelling/port-list.js';
import type { Port } from '../modelling/ports.js';
import { hint } from '../names.js';

/** One instance of an atomic or a coupled model. */
export interface ModelNode {
  readonly name: string;
  readonly parent: ModelNode | undefined;
  /** Its rank among its siblings, which grows in the order in which they were added. */
  readonly rank: number;
  readonly definition: Atomic | Composition;
  readonly params: Params;
  /** The number of an atomic model, or else -1. */
  readonly model: number;
  /** The number of atomic models in it, at any depth. */
  readonly atomics: number;
  children(): Iterable<ModelNode>;
  child(name: string): ModelNode | undefined;
  portNodes(isInput: boolean): readonly PortNode[];
  portNode(isInput: boolean, label: string): PortNode | undefined;
}

/** One port of one model. */
export interface PortNode {
  readonly owner: ModelNode;
  readonly isInput: boolean;
  /** The port's name, with an index if it is in an array, such as `link[2]`. */
  readonly label: string;
  readonly port: Port;
  /** Its number among its owner's inputs, or among its outputs. */
  readonly index: number;
  /** The couplings that start here, in the order in which they were made. */
  links(): Iterable<Link>;
}

/** A coupling, as seen from the port that it starts at. */
export type Link = readonly [to: PortNode, transfer: Transfer | undefined];

export function isAtomic(node: ModelNode): boolean {
  return node.definition instanceof Atomic;
}

/** The names on the way from the root down to the node, without the root's. */
export function namesOf(node: ModelNode): string[] {
  const names: string[] = [];
  for (let at = node; at.parent !== undefined; at = at.parent) names.push(at.name);
  return names.reverse();
}

export function pathOf(node: ModelNode): string {
  return namesOf(node).join('.');
}

/** A port as a user would write it, such as `queue.in.job`. */
export function describePortNode({ owner, isInput, label }: PortNode, name = pathOf(owner)): string {
  return `${name}.${isInput ? 'in' : 'out'}.${label}`;
}

/** The model at a dotted path, which is empty for the root. It throws if there is none. */
export function findNode(root: ModelNode, path: string): ModelNode {
  if (typeof path !== 'string') throw new ModelError(`A model's path must be a string, not ${show(path)}`);
  if (path === '') return (root.definition as Composition).wrapsAnAtomic ? [...root.children()][0] : root;
  let node = root;
  for (const name of path.split('.')) {
    const child = node.child(name);
    if (child === undefined) {
      const advice = isAtomic(node)
        ? 'It is atomic.'
        : hint(
            name,
            Array.from(node.children(), (each) => each.name),
          );
      throw new ModelError(
        `No model at ${show(path)}: ${show(node.definition.name)} has no component ${show(name)}. ${advice}`,
      );
    }
    node = child;
  }
  return node;
}

export function findAtomic(root: ModelNode, path: string): ModelNode {
  const node = findNode(root, path);
  if (!isAtomic(node)) throw new ModelError(`${show(path)} is a coupled model, which has no state`);
  return node;
}

export function findPortNode(node: ModelNode, isInput: boolean, label: string): PortNode {
  const portNode = typeof label === 'string' ? node.portNode(isInput, label) : undefined;
  if (portNode !== undefined) return portNode;
  const advice = hint(
    String(label),
    node.portNodes(isInput).map((each) => each.label),
  );
  throw new ModelError(
    `${show(pathOf(node) || node.definition.name)} has no ${isInput ? 'input' : 'output'} ${show(label)}. ${advice}`,
  );
}

/** Yields the node and all nodes inside it, depth first. */
export function* descend<Node extends { children(): Iterable<Node> }>(top: Node): Generator<Node> {
  const levels: Iterator<Node>[] = [[top][Symbol.iterator]()];
  while (levels.length > 0) {
    const next = levels[levels.length - 1].next();
    if (next.done === true) {
      levels.pop();
    } else {
      yield next.value;
      levels.push(next.value.children()[Symbol.iterator]());
    }
  }
}
