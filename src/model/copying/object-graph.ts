import { dissect, type Anatomy } from './anatomy.js';

/** Up to this many plain objects and arrays, none of them shared, are handled without the cost of a graph. */
export const MOST_IN_A_SMALL_TREE = 48;

/** Every object that can be reached from a value, each once, found without recursion. The value itself is first. */
export interface ObjectGraph {
  readonly anatomies: readonly Anatomy[];
  readonly indexes: ReadonlyMap<unknown, number>;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Refuses, by name, whatever a copy would lose. */
export function exploreGraph(root: unknown): ObjectGraph {
  const anatomies: Anatomy[] = [];
  const indexes = new Map<unknown, number>();
  const visit = (value: unknown): void => {
    if (typeof value === 'function') throw new TypeError(`cannot copy the function ${value.name || '(anonymous)'}`);
    if (typeof value === 'symbol') throw new TypeError(`cannot copy ${value.toString()}`);
    if (!isObject(value) || indexes.has(value)) return;
    const anatomy = dissect(value);
    if (typeof anatomy === 'string') throw new TypeError(`cannot copy ${anatomy}`);
    indexes.set(value, anatomies.length);
    anatomies.push(anatomy);
  };
  visit(root);
  for (const anatomy of anatomies) for (const part of anatomy.parts) visit(part);
  return { anatomies, indexes };
}
