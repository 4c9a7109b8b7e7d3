// The default copy of a message. It first tries a recursive copy that handles only small trees of plain objects and
// arrays. At the first sign of anything else it gives up, and copies the whole value as an object graph.
import { isDense } from './graph/decompose.js';
import { assembleGraph, exploreGraph, isObject, MOST_IN_A_SMALL_TREE } from './graph/object-graph.js';

const NOT_A_SMALL_TREE = Symbol();

/**
 * Returns a copy that keeps prototypes, cycles and shared references. Throws an error that names what cannot be copied.
 */
export function deepCopy<Value>(value: Value): Value {
  const copy = copySmallTree(value, undefined);
  return (copy === NOT_A_SMALL_TREE ? copyGraph(value) : copy) as Value;
}

/** Copies a few plain objects and arrays many times faster than `copyGraph`, or else returns `NOT_A_SMALL_TREE`. */
function copySmallTree(value: unknown, seen: object[] | undefined): unknown {
  if (!isObject(value)) return isNotPlainPrimitive(value) ? NOT_A_SMALL_TREE : value;
  if (seen !== undefined && (seen.includes(value) || seen.push(value) > MOST_IN_A_SMALL_TREE)) return NOT_A_SMALL_TREE;
  const prototype: unknown = Object.getPrototypeOf(value);

  if (prototype === Array.prototype && isDense(value as unknown[])) {
    const copy = (value as unknown[]).slice();
    for (let index = 0; index < copy.length; index++) {
      if (!isNotPlainPrimitive(copy[index])) continue;
      copy[index] = copySmallTree(copy[index], (seen ??= [value]));
      if (copy[index] === NOT_A_SMALL_TREE) return NOT_A_SMALL_TREE;
    }
    return copy;
  }

  if (prototype !== Object.prototype || Object.getOwnPropertySymbols(value).length > 0) return NOT_A_SMALL_TREE;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) {
    if (!isNotPlainPrimitive(copy[key])) continue;
    copy[key] = copySmallTree(copy[key], (seen ??= [value]));
    if (copy[key] === NOT_A_SMALL_TREE) return NOT_A_SMALL_TREE;
  }
  return copy;
}

function isNotPlainPrimitive(value: unknown): boolean {
  return isObject(value) || typeof value === 'function' || typeof value === 'symbol';
}

function copyGraph(root: unknown): unknown {
  const { decompositions, indexes } = exploreGraph(root, 'message');
  return assembleGraph(decompositions, (part, copies) =>
    isObject(part) ? copies[indexes.get(part) as number] : part,
  )[0];
}
