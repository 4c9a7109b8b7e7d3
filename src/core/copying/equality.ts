// Structural equality. It walks two object graphs side by side, breadth first, and pairs their objects one to one. The
// values differ if a pair differs, or if an object would need two partners.
import { decompose, type Decomposition } from './graph/decompose.js';
import { isObject } from './graph/object-graph.js';
import { hasSpecialProperties } from './graph/properties.js';

/**
 * Returns whether two values have the same contents and the same order of keys, and share objects within themselves in
 * the same way. An object whose contents cannot be read equals only itself.
 */
export function areEqual(first: unknown, second: unknown): boolean {
  if (!isObject(first) || !isObject(second)) return Object.is(first, second);
  const partners = new Map<object, object>([[first, second]]);
  const taken = new Set<object>([second]);
  // The loop also visits the pairs that it adds.
  for (const [object, partner] of partners) {
    if (object === partner) continue;
    if (hasSpecialProperties(object) || hasSpecialProperties(partner)) return false;
    const [own, other] = [decompose(object), decompose(partner)];
    if (typeof own === 'string' || typeof other === 'string' || !haveOneShape(own, other)) return false;
    for (let index = 0; index < own.parts.length; index++) {
      const [part, otherPart] = [own.parts[index], other.parts[index]];
      if (!isObject(part) || !isObject(otherPart)) {
        if (!Object.is(part, otherPart)) return false;
      } else if (partners.get(part) !== otherPart) {
        if (partners.has(part) || taken.has(otherPart)) return false;
        partners.set(part, otherPart);
        taken.add(otherPart);
      }
    }
  }
  return true;
}

function haveOneShape(first: Decomposition, second: Decomposition): boolean {
  return (
    first.shape === second.shape && first.parts.length === second.parts.length && isSameHead(first.head, second.head)
  );
}

function isSameHead(first: unknown, second: unknown): boolean {
  if (Object.is(first, second)) return true;
  if (!Array.isArray(first) && !(first instanceof Uint8Array)) return false;
  const [items, others] = [first, second] as ArrayLike<unknown>[];
  if (items.length !== others.length) return false;
  for (let index = 0; index < items.length; index++) if (!isSameHead(items[index], others[index])) return false;
  return true;
}
