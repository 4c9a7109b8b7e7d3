import { dissect, fill, Shape, type Anatomy } from './anatomy.js';
import { isObject } from './object-graph.js';

/** Up to this many objects, searching their list is faster than keeping a set. */
const FEW_OBJECTS = 24;
// Rough sizes, for the memory limit.
const BYTES_PER_OBJECT = 160;
const BYTES_PER_PART = 16;

/**
 * The contents of the objects of a value, to be put back into the very same objects. Unlike a copy, that keeps what a
 * model can tell by identity: an object that two fields share, or one that is a parameter or a constant.
 */
export class Snapshot {
  bytes = 0;
  private readonly objects: object[];
  private readonly contents: Anatomy[] = [];
  private known: Set<object> | undefined = undefined;

  /** Refuses, by name, an object whose contents cannot be read. Functions and symbols have none. */
  constructor(root: object, isDeep: boolean) {
    const objects = (this.objects = [root]);
    for (let index = 0; index < objects.length; index++) {
      const anatomy = dissect(objects[index]);
      if (typeof anatomy === 'string') throw new TypeError(`it holds ${anatomy}`);
      const { parts } = anatomy;
      this.contents.push(detached(anatomy));
      this.bytes += BYTES_PER_OBJECT + BYTES_PER_PART * parts.length + (bytesOf(anatomy)?.length ?? 0);
      if (isDeep) for (let at = 0; at < parts.length; at++) this.visit(parts[at]);
    }
  }

  /** Returns the root. */
  restore(): object {
    this.objects.forEach((object, index) => refill(object, this.contents[index]));
    return this.objects[0];
  }

  private visit(part: unknown): void {
    if (!isObject(part) || (this.known?.has(part) ?? this.objects.includes(part))) return;
    if (this.objects.push(part) > FEW_OBJECTS) (this.known ??= new Set(this.objects)).add(part);
  }
}

function bytesOf({ shape, head }: Anatomy): Uint8Array | undefined {
  if (shape === Shape.buffer) return head as Uint8Array;
  return shape === Shape.view ? (head as [number, Uint8Array])[1] : undefined;
}

/** An anatomy shows the items of an array, and any bytes, without copying them. */
function detached(anatomy: Anatomy): Anatomy {
  const { shape, head, parts } = anatomy;
  if (shape === Shape.array) return { shape, head, parts: parts.slice() };
  const bytes = bytesOf(anatomy);
  return bytes === undefined ? anatomy : { shape, head: [bytes, bytes.slice()], parts };
}

function refill(object: object, { shape, head, parts }: Anatomy): void {
  switch (shape) {
    case Shape.array:
      return refillArray(object as unknown[], parts);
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
