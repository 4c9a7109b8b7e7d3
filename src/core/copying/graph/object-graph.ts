import { applyAttributes, attributesOf } from './attributes.js';
import { createEmpty, decompose, fill, Shape, type Decomposition } from './decompose.js';
import { createSharedView, shareBuffers } from './shared-views.js';

/** Up to this many plain objects and arrays, none of them shared, are handled without the cost of a graph. */
export const MOST_IN_A_SMALL_TREE = 48;

/** Every object that can be reached from a value, each once, found without recursion. The value itself is first. */
export interface ObjectGraph {
  readonly decompositions: readonly Decomposition[];
  readonly indexes: ReadonlyMap<unknown, number>;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/**
 * A message is the data that an object shows: accessors give their values, and hidden properties stay behind. A state
 * is the very object, so what cannot be rebuilt as it is must be refused.
 */
export type Role = 'message' | 'state';

/** Refuses, by name, whatever a copy would lose. */
export function exploreGraph(root: unknown, role: Role): ObjectGraph {
  const decompositions: Decomposition[] = [];
  const indexes = new Map<unknown, number>();
  const visit = (value: unknown): void => {
    if (typeof value === 'function') throw new TypeError(`cannot copy the function ${value.name || '(anonymous)'}`);
    if (typeof value === 'symbol') throw new TypeError(`cannot copy ${value.toString()}`);
    if (!isObject(value) || indexes.has(value)) return;
    const attributes = role === 'state' ? attributesOf(value, decompositions.length) : undefined;
    const decomposition = typeof attributes === 'string' ? attributes : decompose(value);
    if (typeof decomposition === 'string') throw new TypeError(`cannot copy ${decomposition}`);
    indexes.set(value, decompositions.length);
    decompositions.push(decomposition);
    if (typeof attributes === 'object') decompositions.push(attributes);
  };
  visit(root);
  for (const decomposition of decompositions) for (const part of decomposition.parts) visit(part);
  if (decompositions.some(({ shape }) => shape === Shape.view)) shareBuffers(decompositions, indexes);
  return { decompositions, indexes };
}

/** Builds the objects of a graph, by index. `resolve` gives the value that a part stands for. */
export function assembleGraph(
  decompositions: readonly Decomposition[],
  resolve: (part: unknown, objects: readonly object[]) => unknown,
): object[] {
  const objects = decompositions.map((decomposition) =>
    decomposition.shape < Shape.sharedView ? createEmpty(decomposition) : decomposition,
  );
  decompositions.forEach(({ shape, head }, index) => {
    if (shape === Shape.sharedView) objects[index] = createSharedView(head, objects);
  });
  // Attributes follow their object, so it is filled before it is locked.
  decompositions.forEach(({ shape, head, parts }, index) => {
    const values = parts.map((part) => resolve(part, objects));
    if (shape === Shape.attributes) applyAttributes(head, values, objects);
    else fill(objects[index], shape, values);
  });
  return objects;
}
