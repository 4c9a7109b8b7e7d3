import { className } from './graph/classes.js';
import { createEmpty, decompose, fill, Shape, type Decomposition } from './graph/decompose.js';
import { isObject } from './graph/object-graph.js';

/** Objects below this depth are left out, because `postMessage` recurses and could overflow the stack. */
const DEEPEST = 200;

/**
 * Returns a copy for display, which can always be posted to another thread. Instances of classes become plain objects,
 * and what cannot be read becomes a name in angle brackets.
 */
export function plainCopy(value: unknown): unknown {
  return isObject(value) ? copyObject(value, new Map(), 0) : copyPrimitive(value);
}

function copyPrimitive(value: unknown): unknown {
  if (typeof value === 'function') return `<function ${value.name}>`;
  return typeof value === 'symbol' ? `<${value.toString()}>` : value;
}

function copyObject(object: object, copies: Map<object, object>, depth: number): unknown {
  const known = copies.get(object);
  if (known !== undefined) return known;
  if (depth > DEEPEST) return '<…>';
  const { shape, head, parts } = decomposeAsPlain(object) ?? {};
  if (shape === undefined || parts === undefined) return `<${className(Object.getPrototypeOf(object) as object)}>`;
  const copy = createEmpty({ shape, head, parts });
  copies.set(object, copy);
  fill(
    copy,
    shape,
    parts.map((part) => (isObject(part) ? copyObject(part, copies, depth + 1) : copyPrimitive(part))),
  );
  return copy;
}

function decomposeAsPlain(object: object): Decomposition | undefined {
  const decomposition = decompose(object);
  if (typeof decomposition !== 'string') {
    return decomposition.shape === Shape.instance || decomposition.shape === Shape.bareObject
      ? { ...decomposition, shape: Shape.object }
      : decomposition;
  }
  const parts = Object.entries(object).flat();
  return parts.length > 0 || Object.getPrototypeOf(object) === null
    ? { shape: Shape.object, head: null, parts }
    : undefined;
}
