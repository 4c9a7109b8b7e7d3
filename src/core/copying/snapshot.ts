// Copy state saving for Time Warp, which restores in place. A snapshot lists every object that a value can reach, each
// with a shallow copy of its contents. Restoring writes the contents back into the same objects. Unlike a deep copy,
// this keeps identities: an object that two fields share, or that is a parameter or a constant, is still that object
// after a rollback. Properties are written only where they differ, since an object may be frozen.
import { isResizable } from './graph/attributes.js';
import { decompose, fill, isDense, isRecordLike, Shape, type Decomposition } from './graph/decompose.js';
import { isObject } from './graph/object-graph.js';
import { hasSpecialProperties, isAccessor, isProxy, propertiesOf, type Property } from './graph/properties.js';

/** Up to this many entries, searching their list is faster than keeping a set. */
const FEW_ENTRIES = 64;
// These are rough sizes, for the limit on the memory of saved states.
const BYTES_PER_OBJECT = 96;
const BYTES_PER_PART = 16;
const NO_PROPERTIES: readonly Property[] = [];

/** The contents of an object that has special properties or internal state. Others get a faster shallow copy. */
class GeneralContents {
  constructor(
    readonly prototype: object | null,
    /** What the object holds outside its properties, such as the entries of a `Map` or the length of an array. */
    readonly decomposition: Decomposition | undefined,
    readonly properties: readonly Property[],
  ) {}
}

/** The contents of an instance of a class that has only ordinary properties. */
class InstanceContents {
  constructor(
    readonly prototype: object | null,
    readonly copy: Record<string, unknown>,
  ) {}
}

/** The contents of all objects of a value at one moment, which can be put back into those objects. */
export class Snapshot {
  /** An estimate of the memory that the snapshot takes. */
  bytes = 0;
  /** The functions, accessors, proxies and prototypes in the value. The variables that they use are not saved. */
  code: object[] | undefined = undefined;
  /** In this list, each object is followed by its saved contents. */
  private readonly entries: object[];
  private known: Set<object> | undefined = undefined;

  /** Saves `root`, and if `isDeep` all objects inside it. Throws an error that names an object that cannot be read. */
  constructor(root: object, isDeep: boolean) {
    const entries = (this.entries = [root, root]);
    for (let at = 0; at < entries.length; at += 2) entries[at + 1] = this.contentsOf(entries[at], isDeep);
    this.known = undefined;
  }

  /** Returns all that the root held, as a flat list. A typed array's bytes are one item. */
  rootContents(): readonly unknown[] {
    const contents = this.entries[1] instanceof InstanceContents ? this.entries[1].copy : this.entries[1];
    if (!(contents instanceof GeneralContents)) {
      return Array.isArray(contents) ? contents : Object.entries(contents).flat();
    }
    const { decomposition, properties } = contents;
    const head = decomposition?.shape === Shape.regExp ? undefined : decomposition?.head;
    const values = properties.flatMap(([key, descriptor]) => [key, descriptor.value as unknown]);
    return [Array.isArray(head) ? head[1] : head, ...(decomposition?.parts ?? []), ...values];
  }

  /** Puts the contents back, and returns the root. Throws if an object has been changed and then frozen. */
  restore(): object {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += 2) {
      const [object, contents] = [entries[at], entries[at + 1]];
      const isCopy = !(contents instanceof GeneralContents || contents instanceof InstanceContents);
      const prototype = isCopy ? (Object.getPrototypeOf(contents) as object) : contents.prototype;
      if (Object.getPrototypeOf(object) !== prototype) Object.setPrototypeOf(object, prototype);
      if (contents instanceof GeneralContents) restoreGeneral(object, contents);
      else if (Array.isArray(contents)) restoreArray(object as unknown[], contents);
      else {
        restoreObject(
          object,
          contents instanceof InstanceContents ? contents.copy : (contents as Record<string, unknown>),
        );
      }
    }
    return entries[0];
  }

  private contentsOf(object: object, isDeep: boolean): object {
    const prototype = Object.getPrototypeOf(object) as object | null;
    const isSpecial = hasSpecialProperties(object);
    this.bytes += BYTES_PER_OBJECT;
    if (isProxy(object)) (this.code ??= []).push(object);
    if (prototype === Object.prototype && !isSpecial) return this.copyOf(object, isDeep);
    if (prototype === Array.prototype && !isSpecial && isDense(object as unknown[])) {
      const items = (object as unknown[]).slice();
      for (let index = 0; index < items.length; index++) this.visit(items[index], isDeep);
      return items;
    }
    const isRecord = isRecordLike(object);
    this.bytes += BYTES_PER_OBJECT;
    if (isRecord && prototype !== null && this.code?.at(-1) !== prototype) (this.code ??= []).push(prototype);
    // An object that was made with Object.create(another) reads that one's properties as its own.
    if (isRecord && prototype !== null && !Object.hasOwn(prototype, 'constructor')) this.visit(prototype, isDeep);
    if (isRecord && !isSpecial && !Array.isArray(object)) {
      return new InstanceContents(prototype, this.copyOf(object, isDeep));
    }
    const decomposition = isRecord ? lengthOf(object) : this.innerContentsOf(object, isDeep);
    const properties = isRecord || isSpecial ? propertiesOf(object) : NO_PROPERTIES;
    for (const [, descriptor] of properties) {
      for (const part of Object.values(descriptor)) this.visit(part, isDeep);
    }
    return new GeneralContents(prototype, decomposition, properties);
  }

  private copyOf(object: object, isDeep: boolean): Record<string, unknown> {
    const copy: Record<string, unknown> = { ...object };
    for (const key in copy) this.visit(copy[key], isDeep);
    return copy;
  }

  private innerContentsOf(object: object, isDeep: boolean): Decomposition {
    const decomposition = isResizable(object) ? 'a resizable ArrayBuffer' : decompose(object);
    if (typeof decomposition === 'string') throw new TypeError(`it holds ${decomposition}`);
    for (const part of decomposition.parts) this.visit(part, isDeep);
    const bytes = binaryContentsOf(decomposition);
    this.bytes += bytes?.length ?? 0;
    // A decomposition only views the bytes, so they are copied here. The view is kept for writing them back.
    return bytes === undefined ? decomposition : { ...decomposition, head: [bytes, bytes.slice()] };
  }

  private visit(part: unknown, isDeep: boolean): void {
    this.bytes += BYTES_PER_PART;
    if (typeof part === 'function') (this.code ??= []).push(part);
    if (!isDeep || !isObject(part) || (this.known?.has(part) ?? this.entries.includes(part))) return;
    if (this.entries.push(part, part) > FEW_ENTRIES) (this.known ??= new Set(this.entries)).add(part);
  }
}

function lengthOf(object: object): Decomposition | undefined {
  return Array.isArray(object) ? { shape: Shape.irregularArray, head: object.length, parts: [] } : undefined;
}

function binaryContentsOf({ shape, head }: Decomposition): Uint8Array | undefined {
  if (shape === Shape.buffer) return head as Uint8Array;
  return shape === Shape.view ? (head as [number, Uint8Array])[1] : undefined;
}

function restoreGeneral(object: object, { decomposition, properties }: GeneralContents): void {
  if (decomposition !== undefined) restoreInternalState(object, decomposition);
  // Listing the keys of a long typed array is slow.
  if (!ArrayBuffer.isView(object) || properties.length > 0 || hasSpecialProperties(object)) {
    restoreProperties(object, properties);
  }
}

function restoreInternalState(object: object, { shape, head, parts }: Decomposition): void {
  switch (shape) {
    case Shape.map:
    case Shape.set:
      (object as Set<unknown>).clear();
      return fill(object, shape, parts);
    case Shape.date:
      return void (object as Date).setTime(head as number);
    case Shape.regExp:
      return void Reflect.set(object, 'lastIndex', (head as unknown[])[2]);
    case Shape.irregularArray:
      return void Reflect.set(object, 'length', head);
    default:
      return (head as Uint8Array[])[0].set((head as Uint8Array[])[1]);
  }
}

function restoreArray(array: unknown[], items: readonly unknown[]): void {
  for (let index = 0; index < items.length; index++) {
    if (!Object.is(array[index], items[index]) || !(index in array)) array[index] = items[index];
  }
  if (array.length !== items.length) array.length = items.length;
  if (Object.values(array).length === items.length && !hasSpecialProperties(array)) return;
  for (const [key] of propertiesOf(array).slice(items.length)) remove(array, key);
}

function restoreObject(object: object, copy: Record<string, unknown>): void {
  const [keys, wanted] = [Object.keys(object), Object.keys(copy)];
  if (hasSpecialProperties(object) || keys.length !== wanted.length || keys.some((key, at) => key !== wanted[at])) {
    return restoreProperties(object, propertiesOf(copy));
  }
  const record = object as Record<string, unknown>;
  for (const key of keys) if (!Object.is(record[key], copy[key])) record[key] = copy[key];
}

function restoreProperties(object: object, wanted: readonly Property[]): void {
  const present = propertiesOf(object);
  let same = 0;
  for (; same < present.length && present[same][0] === wanted[same]?.[0]; same++) {
    if (!areAlike(present[same][1], wanted[same][1])) Object.defineProperty(object, ...wanted[same]);
  }
  // A model can see the order of keys, so all properties from the first misplaced one on are defined again.
  for (const [key] of present.slice(same)) remove(object, key);
  for (const property of wanted.slice(same)) Object.defineProperty(object, ...property);
}

function areAlike(one: PropertyDescriptor, other: PropertyDescriptor): boolean {
  if (one.enumerable !== other.enumerable || isAccessor(one) !== isAccessor(other)) return false;
  return Object.is(one.value, other.value) && one.get === other.get && one.set === other.set;
}

function remove(object: object, key: string | symbol): void {
  if (!Reflect.deleteProperty(object, key)) throw new TypeError(`the property ${String(key)} cannot be removed again`);
}
