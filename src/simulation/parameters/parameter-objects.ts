// Takes snapshots of the objects within parameters, one object at a time, and compares them with what they hold now.
import { areSameBytes, bytesOf } from '../../../native-free/bytes.js';
import { isObject } from '../../core/copying/graph/object-graph.js';
import { Snapshot } from '../../core/copying/snapshot.js';
import { attempt } from '../../core/errors.js';
import { Composition } from '../../core/modelling/composition/composition.js';
import { isDefinition } from '../../core/modelling/definition.js';

/** An event emitter, a stream or a console has one of these. */
const SERVICE_METHODS = ['emit', 'addEventListener', 'groupCollapsed'];

/** One object within a parameter, as it was at some time. */
export interface Contents {
  readonly snapshot: Snapshot;
  readonly items: readonly unknown[];
}

/** Whether the value is data that can be restored. A definition keeps caches, and restoring would break a stream. */
export function isData(value: unknown): value is object {
  if (!isObject(value) || isDefinition(value) || value instanceof Composition) return false;
  return !SERVICE_METHODS.some((name) => name in value && typeof Reflect.get(value, name) === 'function');
}

/** Large parameters are seen by many simulations, and comparing them is much cheaper than a snapshot. */
const lastSeen = new WeakMap<object, Contents>();

/** The object's own contents, or undefined if it cannot be read. While nothing changes, the result is the same one. */
export function contentsOf(object: object): Contents | undefined {
  const known = lastSeen.get(object);
  if (known !== undefined && plainlyHolds(object, known.items)) return known;
  const snapshot = attempt(() => new Snapshot(object, false));
  if (snapshot === undefined) return undefined;
  const items = snapshot.rootContents();
  if (known !== undefined && areSame(known.items, items)) return known;
  lastSeen.set(object, { snapshot, items });
  return lastSeen.get(object);
}

export function holds(object: object, { items }: Contents): boolean {
  return plainlyHolds(object, items) || areSame(items, contentsOf(object)?.items ?? []);
}

export function isEmpty(object: object, { items }: Contents): boolean {
  return items.length === 0 || ((object instanceof Map || object instanceof Set) && items.length === 1);
}

export function dataIn(object: object, { items }: Contents): object[] {
  return byteLengthOf(object) === undefined ? items.filter(isData) : [];
}

/** It is undefined for anything but a buffer or a view. */
export function byteLengthOf(object: object): number | undefined {
  return ArrayBuffer.isView(object) || object instanceof ArrayBuffer ? object.byteLength : undefined;
}

/** A quick test for common objects, which makes no copy. If it fails, the contents may still be the same. */
function plainlyHolds(object: object, items: readonly unknown[]): boolean {
  if (Array.isArray(object)) return areSame(items, object);
  if (byteLengthOf(object) !== undefined) return areSame(items, [bytesOf(object as ArrayBuffer)]);
  let at = 0;
  if (object instanceof Map || object instanceof Set) {
    // In a snapshot of a collection, the entries start at the second item.
    for (const [key, value] of object.entries() as Iterable<[unknown, unknown]>) {
      if (!Object.is(items[++at], key) || (object instanceof Map && !Object.is(items[++at], value))) return false;
    }
    return at + 1 === items.length;
  }
  // Only the snapshot of a plain object starts with a key.
  if (typeof items[0] !== 'string') return false;
  for (const key in object) {
    if (items[at++] !== key || !Object.is(items[at++], (object as Record<string, unknown>)[key])) return false;
  }
  return at === items.length;
}

function areSame(first: readonly unknown[], second: readonly unknown[]): boolean {
  if (first.length !== second.length) return false;
  for (let at = 0; at < first.length; at++) {
    const [item, other] = [first[at], second[at]];
    if (Object.is(item, other)) continue;
    if (!(item instanceof Uint8Array && other instanceof Uint8Array && areSameBytes(item, other))) return false;
  }
  return true;
}
