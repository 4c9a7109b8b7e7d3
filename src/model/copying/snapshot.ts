import { dissect, fill, isDense, Shape, type Anatomy } from './anatomy.js';
import { isObject } from './object-graph.js';

/** Up to this many entries, searching their list is faster than keeping a set. */
const FEW_ENTRIES = 64;
// Rough sizes, for the memory limit.
const BYTES_PER_OBJECT = 96;
const BYTES_PER_PART = 16;

/** The contents of anything but a plain object or a dense array. For those a shallow copy is much faster. */
class Dissected {
  constructor(readonly anatomy: Anatomy) {}
}

/**
 * The contents of the objects of a value, to be put back into the very same objects. Unlike a copy, that keeps what a
 * model can tell by identity: an object that two fields share, or one that is a parameter or a constant.
 */
export class Snapshot {
  bytes = 0;
  /** Each object is followed by its contents. */
  private readonly entries: object[];
  private known: Set<object> | undefined = undefined;

  /** Refuses, by name, an object whose contents cannot be read. Functions and symbols have none. */
  constructor(root: object, isDeep: boolean) {
    const entries = (this.entries = [root, root]);
    for (let at = 0; at < entries.length; at += 2) entries[at + 1] = this.contentsOf(entries[at], isDeep);
    this.known = undefined;
  }

  /** Returns the root. */
  restore(): object {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += 2) {
      const [object, contents] = [entries[at], entries[at + 1]];
      if (contents instanceof Dissected) refill(object, contents.anatomy);
      else if (Array.isArray(contents)) refillArray(object as unknown[], contents);
      else refillProperties(object as Record<string, unknown>, Object.entries(contents).flat());
    }
    return entries[0];
  }

  private contentsOf(object: object, isDeep: boolean): object {
    const prototype: unknown = Object.getPrototypeOf(object);
    this.bytes += BYTES_PER_OBJECT;
    if (prototype === Object.prototype && Object.getOwnPropertySymbols(object).length === 0) {
      const copy: Record<string, unknown> = { ...object };
      for (const key in copy) this.visit(copy[key], isDeep);
      return copy;
    }
    if (prototype === Array.prototype && isDense(object as unknown[])) {
      const items = (object as unknown[]).slice();
      for (let index = 0; index < items.length; index++) this.visit(items[index], isDeep);
      return items;
    }
    const anatomy = dissect(object);
    if (typeof anatomy === 'string') throw new TypeError(`it holds ${anatomy}`);
    for (const part of anatomy.parts) this.visit(part, isDeep);
    const bytes = bytesOf(anatomy);
    this.bytes += BYTES_PER_OBJECT + (bytes?.length ?? 0);
    // An anatomy shows bytes without copying them.
    return new Dissected(bytes === undefined ? anatomy : { ...anatomy, head: [bytes, bytes.slice()] });
  }

  private visit(part: unknown, isDeep: boolean): void {
    this.bytes += BYTES_PER_PART;
    if (!isDeep || !isObject(part) || (this.known?.has(part) ?? this.entries.includes(part))) return;
    if (this.entries.push(part, part) > FEW_ENTRIES) (this.known ??= new Set(this.entries)).add(part);
  }
}

function bytesOf({ shape, head }: Anatomy): Uint8Array | undefined {
  if (shape === Shape.buffer) return head as Uint8Array;
  return shape === Shape.view ? (head as [number, Uint8Array])[1] : undefined;
}

function refill(object: object, { shape, head, parts }: Anatomy): void {
  switch (shape) {
    case Shape.map:
    case Shape.set:
      (object as Set<unknown>).clear();
      return fill(object, shape, parts);
    case Shape.date:
      return void (object as Date).setTime(head as number);
    case Shape.regExp:
      return void Reflect.set(object, 'lastIndex', (head as unknown[])[2]);
    case Shape.buffer:
    case Shape.view:
      return (head as Uint8Array[])[0].set((head as Uint8Array[])[1]);
    default:
      if (shape === Shape.irregularArray) Reflect.set(object, 'length', head);
      return refillProperties(object as Record<string, unknown>, parts);
  }
}

/** Like `refillProperties`, it writes only what differs, since the object may be frozen. */
function refillArray(array: unknown[], items: readonly unknown[]): void {
  for (let index = 0; index < items.length; index++) {
    if (!Object.is(array[index], items[index]) || !(index in array)) array[index] = items[index];
  }
  if (array.length !== items.length) array.length = items.length;
  if (Object.values(array).length === items.length) return;
  for (const key of Object.keys(array).slice(items.length)) Reflect.deleteProperty(array, key);
}

function refillProperties(object: Record<string, unknown>, parts: readonly unknown[]): void {
  const keys = Object.keys(object);
  let same = 0;
  for (; same < keys.length && keys[same] === parts[2 * same]; same++) {
    // A getter may differ only because what it reads is not restored yet, and then this does nothing.
    if (!Object.is(object[keys[same]], parts[2 * same + 1])) Reflect.set(object, keys[same], parts[2 * same + 1]);
  }
  // The order of keys shows in loops, so all from the first stranger on are made anew.
  for (let index = keys.length - 1; index >= same; index--) Reflect.deleteProperty(object, keys[index]);
  if (2 * same < parts.length) fill(object, Shape.object, parts.slice(2 * same));
}
