// The attributes of an object are what a copy of a state keeps beyond keys and values: which properties are hidden or
// read-only, and its lock, which says whether it is frozen, sealed or not extensible.
import { Shape, type Decomposition } from './decompose.js';
import { describeProperty, hasSpecialProperties, isAccessor, isProxy, propertiesOf } from './properties.js';

/**
 * The function that applies each lock. An index into this list is stored in checkpoints, and so are the flags below.
 */
const LOCKS = [Object, Object.preventExtensions, Object.seal, Object.freeze] as ((object: object) => unknown)[];
const WRITABLE = 1;
const ENUMERABLE = 2;
const CONFIGURABLE = 4;
/** For each lock, these are the flags that an ordinary property has. */
const USUAL_FLAGS = [7, 7, WRITABLE | ENUMERABLE, ENUMERABLE];

/**
 * Returns the attributes of the object that has `index` in its graph, or undefined if they are all ordinary. If the
 * object cannot be copied faithfully, it returns the reason.
 */
export function attributesOf(object: object, index: number): Decomposition | string | undefined {
  if (isProxy(object)) return 'a Proxy';
  if (isResizable(object)) return 'a resizable ArrayBuffer';
  const lock = Object.isExtensible(object) ? 0 : Object.isFrozen(object) ? 3 : Object.isSealed(object) ? 2 : 1;
  const hasItems = Array.isArray(object) || ArrayBuffer.isView(object);
  const parts: unknown[] = [];
  for (const property of hasItems && !hasSpecialProperties(object) ? [] : propertiesOf(object)) {
    const [key, descriptor] = property;
    if (isAccessor(descriptor)) {
      return `${describeProperty(property)}, because it is code. Define it in a registered class, or use a plain property`;
    }
    if (typeof key === 'symbol') return 'an object with a symbol as a key';
    const flags = flagsOf(descriptor);
    if (flags !== USUAL_FLAGS[lock] || ArrayBuffer.isView(object)) parts.push(key, flags, descriptor.value);
  }
  return lock === 0 && parts.length === 0 ? undefined : { shape: Shape.attributes, head: [index, lock], parts };
}

/** Returns whether `attributesOf` would find nothing. It is quicker, and serves only plain objects and arrays. */
export function hasNoAttributes(object: object): boolean {
  if (isProxy(object) || !Object.isExtensible(object)) return false;
  if (Array.isArray(object)) return !hasSpecialProperties(object);
  return Object.getOwnPropertyNames(object).every(
    (name) => flagsOf(Object.getOwnPropertyDescriptor(object, name) as PropertyDescriptor) === USUAL_FLAGS[0],
  );
}

/** Gives one of `objects` the attributes that `attributesOf` has described in `head` and `parts`. */
export function applyAttributes(head: unknown, parts: readonly unknown[], objects: readonly object[]): void {
  const [index, lock] = head as [number, number];
  for (let at = 0; at < parts.length; at += 3) {
    const has = (flag: number): boolean => ((parts[at + 1] as number) & flag) !== 0;
    Object.defineProperty(objects[index], parts[at] as string, {
      value: parts[at + 2],
      writable: has(WRITABLE),
      enumerable: has(ENUMERABLE),
      configurable: has(CONFIGURABLE),
    });
  }
  LOCKS[lock](objects[index]);
}

export function isResizable(object: object): boolean {
  const buffer = ArrayBuffer.isView(object) ? object.buffer : object;
  return buffer instanceof ArrayBuffer && (buffer as { resizable?: boolean }).resizable === true;
}

function flagsOf({ writable, enumerable, configurable }: PropertyDescriptor): number {
  return (writable ? WRITABLE : 0) | (enumerable ? ENUMERABLE : 0) | (configurable ? CONFIGURABLE : 0);
}
