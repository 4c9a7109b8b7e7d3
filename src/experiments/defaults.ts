// A thread imports a model file once, so its replications share the objects in the file's `params`. Those are put back as they
// were before each replication. Copies would not do, since a model may compare them by identity, or reach them by another name.
import { Console } from 'node:console';
import { EventEmitter } from 'node:events';
import { isDefinition } from '../model/coupled.js';
import { forgetChange } from '../simulation/parameter-watch.js';

type Restore = () => void;

const snapshots = new WeakMap<object, readonly Restore[]>();

/** The first call for an object notes what it holds, at any depth. */
export function restoreDefaults(defaults: unknown): void {
  if (typeof defaults !== 'object' || defaults === null) return;
  const snapshot = snapshots.get(defaults);
  if (snapshot === undefined) snapshots.set(defaults, takeSnapshot(defaults));
  else for (const restore of snapshot) restore();
}

function takeSnapshot(root: object): Restore[] {
  const objects = new Set([root]);
  const reach = (value: unknown): void => {
    if (typeof value === 'object' && value !== null && isData(value)) objects.add(value);
  };
  const restores: Restore[] = [];
  // The loop also visits the objects that it adds.
  for (const object of objects) {
    restores.push(noteContents(object, reach) ?? noteProperties(object, reach), () => forgetChange(object));
  }
  return restores;
}

/** Putting back only the visible part of a stream, or of an object with private fields, would break it. */
function isData(object: object): boolean {
  if (isDefinition(object) || object instanceof EventEmitter || object instanceof Console) return false;
  const { constructor } = (Object.getPrototypeOf(object) ?? {}) as { constructor?: unknown };
  return constructor === Object || !String(constructor).includes('this.#');
}

/** For the objects that keep their contents elsewhere than in properties, or have too many of those. */
function noteContents(object: object, reach: (value: unknown) => void): Restore | undefined {
  if (ArrayBuffer.isView(object) || object instanceof ArrayBuffer) {
    const bytes = ArrayBuffer.isView(object)
      ? new Uint8Array(object.buffer, object.byteOffset, object.byteLength)
      : new Uint8Array(object);
    const saved = bytes.slice();
    return () => bytes.set(saved);
  }
  if (object instanceof Date) {
    const time = object.getTime();
    return () => object.setTime(time);
  }
  if (Array.isArray(object)) {
    const saved = (object as unknown[]).slice();
    saved.forEach(reach);
    return () => {
      if (object.length === saved.length && saved.every((item, index) => Object.is(item, object[index]))) return;
      object.length = 0;
      Object.assign(object, saved).length = saved.length;
    };
  }
  if (!(object instanceof Map || object instanceof Set)) return undefined;
  const entries = [...object.entries()] as [unknown, unknown][];
  for (const entry of entries) entry.forEach(reach);
  return () => {
    object.clear();
    for (const [key, value] of entries) {
      if (object instanceof Map) object.set(key, value);
      else object.add(key);
    }
  };
}

function noteProperties(object: object, reach: (value: unknown) => void): Restore {
  const keys = Reflect.ownKeys(object);
  const descriptors = keys.map((key) => Reflect.getOwnPropertyDescriptor(object, key) as PropertyDescriptor);
  for (const { value } of descriptors) reach(value);
  return () => {
    const now = Reflect.ownKeys(object);
    // The order of the keys counts too, but deleting them makes an object slow.
    if (now.length !== keys.length || now.some((key, index) => key !== keys[index])) {
      for (const key of now) Reflect.deleteProperty(object, key);
    }
    keys.forEach((key, index) => Reflect.defineProperty(object, key, descriptors[index]));
  };
}
