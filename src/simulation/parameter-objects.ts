import { attempt } from '../kernel/history/value-comparison.js';
import { Composition } from '../model/composition.js';
import { isObject } from '../model/copying/object-graph.js';
import { Snapshot } from '../model/copying/snapshot.js';
import { isDefinition } from '../model/coupled.js';

/** An event emitter, a stream or a console has one of these. */
const SERVICE_METHODS = ['emit', 'addEventListener', 'groupCollapsed'];

/** One object within a parameter, as it was at some time. */
export interface Contents {
  readonly snapshot: Snapshot;
  readonly items: readonly unknown[];
}

/** Whether it is data that can be put back. A definition keeps caches, and a stream would be broken by that. */
export function isData(value: unknown): value is object {
  if (!isObject(value) || isDefinition(value) || value instanceof Composition) return false;
  return !SERVICE_METHODS.some((name) => name in value && typeof Reflect.get(value, name) === 'function');
}

/** Without the objects inside it. Undefined if it cannot be read. */
export function contentsOf(object: object): Contents | undefined {
  const snapshot = attempt(() => new Snapshot(object, false));
  return snapshot && { snapshot, items: snapshot.rootContents() };
}

export function dataIn(object: object, { items }: Contents): object[] {
  return byteLengthOf(object) === undefined ? items.filter(isData) : [];
}

/** Of a buffer or a view. */
export function byteLengthOf(object: object): number | undefined {
  return ArrayBuffer.isView(object) || object instanceof ArrayBuffer ? object.byteLength : undefined;
}
