// Hashes a value by its contents, for digests. The walk is depth first, with an explicit stack. Each object gets a hash
// of its own, which is added to that of its parent, as in a Merkle tree. A shared object therefore hashes like two
// equal objects. That is needed because an uncopied message is shared on one core, but not between workers.
import { Hash } from '../../../native-free/hash.js';
import { className } from './graph/classes.js';
import { decompose, Shape, type Decomposition } from './graph/decompose.js';
import { isObject } from './graph/object-graph.js';

/** An object on the stack, with the index of its next part. */
interface Visit {
  readonly object: object;
  readonly parts: readonly unknown[];
  readonly hash: Hash;
  next: number;
}

/** The key under which a definition or a port gives its name. The rest of it differs between releases. */
export const HASHED_NAME = Symbol('hashed name');

/** The hash of a reference to an object that is still on the stack, which closes a cycle. */
const BACK_REFERENCE = new Hash().addString('cycle');

/**
 * Adds any value to `hash`. An object that cannot be copied is no error: it counts by its type and its visible
 * properties. A definition or a port counts by its name alone, as a function does, and `onNamed` is called for it.
 */
export function hashValue(hash: Hash, root: unknown, onNamed?: () => void): void {
  if (!isObject(root)) return hashPrimitive(hash, root);
  const known = new Map<object, Hash>();
  const visits: Visit[] = [];
  const enter = (object: object): void => {
    const decomposition = decomposeVisible(object);
    if (HASHED_NAME in object) onNamed?.();
    known.set(object, BACK_REFERENCE);
    visits.push({ object, parts: decomposition.parts, hash: hashOfHead(decomposition), next: 0 });
  };
  enter(root);
  while (visits.length > 0) {
    const visit = visits[visits.length - 1];
    if (visit.next === visit.parts.length) {
      known.set(visit.object, visit.hash);
      visits.pop();
      (visits.at(-1)?.hash ?? hash).addHash(visit.hash);
      continue;
    }
    const part = visit.parts[visit.next++];
    if (!isObject(part)) hashPrimitive(visit.hash, part);
    else if (known.has(part)) visit.hash.addHash(known.get(part) as Hash);
    else enter(part);
  }
}

function decomposeVisible(object: object): Decomposition {
  if (HASHED_NAME in object) return { shape: -2, head: object[HASHED_NAME], parts: [] };
  const decomposition = decompose(object);
  if (typeof decomposition !== 'string') return decomposition;
  const items: unknown[] = object instanceof Map || object instanceof Set ? [...(object as Iterable<unknown>)] : [];
  return { shape: -1, head: decomposition, parts: [...Object.entries<unknown>({ ...object }).flat(), ...items] };
}

function hashOfHead({ shape, head }: Decomposition): Hash {
  const hash = new Hash().addInt(shape);
  if (shape === Shape.instance) return hash.addString(className(head as object));
  for (const item of Array.isArray(head) ? (head as unknown[]) : [head]) {
    if (item instanceof Uint8Array) for (const byte of item) hash.addInt(byte);
    else hashPrimitive(hash, item);
  }
  return hash;
}

function hashPrimitive(hash: Hash, value: unknown): void {
  if (typeof value === 'number') hash.addInt(0).addNumber(value);
  else if (typeof value === 'string') hash.addInt(1).addString(value);
  else hash.addString(typeof value).addString(typeof value === 'function' ? value.name : String(value));
}
