// Finds special properties: those that a plain loop over an object's keys would miss, or would turn into plain values.

export type Property = readonly [key: string | symbol, descriptor: PropertyDescriptor];

/** Listing an array's keys costs a string for each item, so longer arrays are taken to have no hidden properties. */
const LONGEST_INSPECTED_ARRAY = 64;

interface NodeUtilities {
  readonly types: { readonly isProxy: (value: unknown) => boolean };
  isDeepStrictEqual(first: unknown, second: unknown): boolean;
}

/**
 * JavaScript has no test for a proxy, but Node has. From 20.16 on it needs no import, which would fail in a browser.
 */
const utilities = (
  globalThis as { process?: { getBuiltinModule?(name: string): NodeUtilities } }
).process?.getBuiltinModule?.('node:util');

const lookUpGetter = Reflect.get(Object.prototype, '__lookupGetter__') as (this: object, key: string) => unknown;

/** Returns whether an object is a `Proxy`, or false where that cannot be known. */
export const isProxy: (value: object) => boolean = utilities?.types.isProxy ?? (() => false);

/**
 * Returns whether an object has an accessor, a hidden property or a symbol key, or is a typed array with named
 * properties.
 */
export function hasSpecialProperties(object: object): boolean {
  if (ArrayBuffer.isView(object)) return hasNamedProperties(object);
  if (Object.getOwnPropertySymbols(object).length > 0) return true;
  if (Array.isArray(object)) {
    return object.length <= LONGEST_INSPECTED_ARRAY && Object.getOwnPropertyNames(object).at(-1) !== 'length'
      ? hasSpecialNames(object)
      : false;
  }
  return object instanceof RegExp ? hasSpecialNames(object) : hasSpecialKeys(object);
}

/**
 * Lists an object's own properties in order, without a typed array's items, an array's `length` or a RegExp's
 * `lastIndex`.
 */
export function propertiesOf(object: object): Property[] {
  const keys = Reflect.ownKeys(object).slice(ArrayBuffer.isView(object) ? itemCountOf(object) : 0);
  return keys
    .filter((key) => !isBuiltIn(object, key))
    .map((key) => [key, Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor]);
}

export function isAccessor(descriptor: PropertyDescriptor): boolean {
  return descriptor.writable === undefined;
}

/** Names a property for a message, for example as `the accessor "total"`. */
export function describeProperty([key, descriptor]: Property): string {
  const name = typeof key === 'string' ? JSON.stringify(key) : key.toString();
  return `the ${isAccessor(descriptor) ? 'accessor' : descriptor.enumerable === true ? 'property' : 'hidden property'} ${name}`;
}

/** Does the work of `hasSpecialNames` for an ordinary object, without allocating a descriptor for each property. */
function hasSpecialKeys(object: object): boolean {
  let count = 0;
  for (const key in object) {
    if (lookUpGetter.call(object, key) !== undefined) return hasSpecialNames(object);
    // A setter without a getter reads as undefined.
    if ((object as Record<string, unknown>)[key] === undefined) return hasSpecialNames(object);
    if (Object.prototype.hasOwnProperty.call(object, key)) count++;
  }
  return count !== Object.getOwnPropertyNames(object).length;
}

function hasSpecialNames(object: object): boolean {
  const names = Object.getOwnPropertyNames(object);
  for (let index = 0; index < names.length; index++) {
    const descriptor = Object.getOwnPropertyDescriptor(object, names[index]) as PropertyDescriptor;
    if (isAccessor(descriptor) || (descriptor.enumerable === false && !isBuiltIn(object, names[index]))) return true;
  }
  return false;
}

function isBuiltIn(object: object, key: string | symbol): boolean {
  return (key === 'length' && Array.isArray(object)) || (key === 'lastIndex' && object instanceof RegExp);
}

function itemCountOf(view: ArrayBufferView): number {
  return view instanceof DataView ? 0 : (view as Uint8Array).length;
}

function hasNamedProperties(view: ArrayBufferView): boolean {
  const items = itemCountOf(view);
  if (items <= LONGEST_INSPECTED_ARRAY) return Reflect.ownKeys(view).length > items;
  return utilities?.isDeepStrictEqual(view, (view as Uint8Array).subarray()) === false;
}
