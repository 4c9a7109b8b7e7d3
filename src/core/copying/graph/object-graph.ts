// The general way to copy or encode a value. `exploreGraph` lists each reachable object once, breadth first and without
// recursion. `assembleGraph` creates all objects empty before it fills any, so cycles and shared references come out as
// they went in.
import { applyAttributes, attributesOf } from './attributes.js';
import { createEmpty, decompose, fill, Shape, type Decomposition } from './decompose.js';
import { createSharedView, shareBuffers } from './shared-views.js';

/** A value with up to this many plain objects and arrays, none of them shared, takes a faster path without a graph. */
export const MOST_IN_A_SMALL_TREE = 48;

/** All objects that can be reached from a value. The value itself is the first. */
export interface ObjectGraph {
  readonly decompositions: readonly Decomposition[];
  /** For each object, this has its index in `decompositions`. */
  readonly indexes: ReadonlyMap<unknown, number>;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/**
 * Says how exact a copy must be. Of a message, only the visible data counts: accessors give their values, and hidden
 * properties are dropped. A state must come back exactly as it was, so anything that cannot be rebuilt is refused.
 */
export type Role = 'message' | 'state';

/** Decomposes all objects of a value. Throws a `TypeError` that names anything that a copy would lose. */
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

/** Builds the objects of a graph, and returns them by index. `resolve` gives the value that a part stands for. */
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
  // The attributes of an object come after it in the list, so it is filled before it is frozen.
  decompositions.forEach(({ shape, head, parts }, index) => {
    const values = parts.map((part) => resolve(part, objects));
    if (shape === Shape.attributes) applyAttributes(head, values, objects);
    else fill(objects[index], shape, values);
  });
  return objects;
}
