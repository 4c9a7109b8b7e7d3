// The properties of an object that reading its keys and values would miss, or would change.

export type Property = readonly [key: string | symbol, descriptor: PropertyDescriptor];

/** Listing an array's keys costs a string for each item, so longer arrays are taken to have no hidden properties. */
const LONGEST_INSPECTED_ARRAY = 64;

interface NodeUtilities {
  readonly types: { readonly isProxy: (value: unknown) => boolean };
  isDeepStrictEqual(first: unknown, second: unknown): boolean;
}

/** The language itself cannot tell a proxy. Node can, from 20.16 on without an import, which a browser could not load. */
const utilities = (
  globalThis as { process?: { getBuiltinModule?(name: string): NodeUtilities } }
).process?.getBuiltinModule?.('node:util');

const lookUpGetter = Reflect.get(Object.prototype, '__lookupGetter__') as (this: object, key: string) => unknown;

export const isProxy: (value: object) => boolean = utilities?.types.isProxy ?? (() => false);

/** Whether it has an accessor, a hidden property or a symbol as a key, or is a typed array with named properties. */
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

/** In the order of their keys, without the items of a typed array and what the language keeps in an array or a RegExp. */
export function propertiesOf(object: object): Property[] {
  const keys = Reflect.ownKeys(object).slice(ArrayBuffer.isView(object) ? itemCountOf(object) : 0);
  return keys
    .filter((key) => !isBuiltIn(object, key))
    .map((key) => [key, Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor]);
}

export function isAccessor(descriptor: PropertyDescriptor): boolean {
  return descriptor.writable === undefined;
}

/** Such as `the accessor "total"`. */
export function describeProperty([key, descriptor]: Property): string {
  const name = typeof key === 'string' ? JSON.stringify(key) : key.toString();
  return `the ${isAccessor(descriptor) ? 'accessor' : descriptor.enumerable === true ? 'property' : 'hidden property'} ${name}`;
}

/** The same for the usual object, without the garbage of a descriptor for each property. */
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
