// Takes one object apart into a shape, a head and a list of parts, and builds an object from those again. Copying,
// encoding, comparing and hashing all see objects through `decompose`, so they agree on what a value contains. An
// object that could not be rebuilt whole is never decomposed: the caller gets the reason instead.
import { className, findObstacle } from './classes.js';

/**
 * The sorts of object that can be copied. The numbers are stored in checkpoints and digests, so they must never change.
 */
export const Shape = {
  object: 0,
  /** An object without a prototype. */
  bareObject: 1,
  instance: 2,
  array: 3,
  /** An array with holes or named properties. */
  irregularArray: 4,
  map: 5,
  set: 6,
  date: 7,
  regExp: 8,
  buffer: 9,
  /** A typed array or a `DataView`. */
  view: 10,
  /** A view of a buffer that is in the same graph. */
  sharedView: 11,
  /** This is not an object. It has the hidden and read-only properties of another entry, and says if that is frozen. */
  attributes: 12,
} as const;

/** An object, taken apart by one level. */
export interface Decomposition {
  readonly shape: number;
  /** What the empty object is made from. For an instance of a class it is the prototype; otherwise it is flat data. */
  readonly head: unknown;
  /** The values inside, which may be objects. For a shape that has keys, keys and values alternate. */
  readonly parts: readonly unknown[];
}

/** An index into this list is stored in checkpoints, so the order must never change. */
const VIEWS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
  DataView,
];
const VIEW_INDEXES = new Map<unknown, number>(VIEWS.map((view, index) => [view.prototype, index]));

/** Takes `object` apart, or says why that would lose something. */
export function decompose(object: object): Decomposition | string {
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (prototype === Object.prototype) return keyed(Shape.object, null, object);
  if (prototype === null) return keyed(Shape.bareObject, null, object);
  if (prototype === Array.prototype) {
    const array = object as unknown[];
    return isDense(array)
      ? { shape: Shape.array, head: null, parts: array }
      : keyed(Shape.irregularArray, array.length, array);
  }
  const view = VIEW_INDEXES.get(prototype);
  if (view !== undefined) {
    const { buffer, byteOffset, byteLength } = object as ArrayBufferView;
    return { shape: Shape.view, head: [view, new Uint8Array(buffer, byteOffset, byteLength)], parts: [] };
  }
  const builtIn = decomposeBuiltIn(object, prototype);
  if (builtIn !== undefined) {
    return Object.keys(object).length === 0 ? builtIn : `a ${className(prototype)} with properties of its own`;
  }
  const obstacle = findObstacle(prototype);
  if (obstacle !== undefined) return `an instance of ${className(prototype)}, because ${obstacle}`;
  return keyed(Shape.instance, prototype, object);
}

/** Returns whether the object keeps all of its contents in its own properties, unlike a `Map` or a `Date`. */
export function isRecordLike(object: object): boolean {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype === null || prototype === Array.prototype || findObstacle(prototype) === undefined;
}

/** Creates a typed array or a `DataView`. `kind` is an index into `VIEWS`. */
export function createView(kind: number, buffer: ArrayBuffer, byteOffset = 0, byteLength = buffer.byteLength): object {
  const View = VIEWS[kind] as {
    new (buffer: ArrayBuffer, at: number, length: number): object;
    BYTES_PER_ELEMENT?: number;
  };
  return new View(buffer, byteOffset, byteLength / (View.BYTES_PER_ELEMENT ?? 1));
}

/** Returns whether an array has neither holes nor named properties. */
export function isDense(array: readonly unknown[]): boolean {
  if (Object.values(array).length !== array.length) return false;
  // A hole and a named property would cancel out in that count.
  return !array.includes(undefined) || array.filter(() => true).length === array.length;
}

function decomposeBuiltIn(object: object, prototype: object): Decomposition | undefined {
  switch (prototype) {
    case Map.prototype:
      return { shape: Shape.map, head: null, parts: [...(object as Map<unknown, unknown>)].flat() };
    case Set.prototype:
      return { shape: Shape.set, head: null, parts: [...(object as Set<unknown>)] };
    case Date.prototype:
      return { shape: Shape.date, head: (object as Date).getTime(), parts: [] };
    case RegExp.prototype: {
      const { source, flags, lastIndex } = object as RegExp;
      return { shape: Shape.regExp, head: [source, flags, lastIndex], parts: [] };
    }
    case ArrayBuffer.prototype:
      return { shape: Shape.buffer, head: new Uint8Array(object as ArrayBuffer), parts: [] };
    default:
      return undefined;
  }
}

function keyed(shape: number, head: unknown, object: object): Decomposition | string {
  if (Object.getOwnPropertySymbols(object).length > 0) return 'an object with a symbol as a key';
  const keys = Object.keys(object);
  if (shape === Shape.instance && Object.getOwnPropertyNames(object).length > keys.length) {
    return `an instance of ${className(head as object)}, because it has hidden properties`;
  }
  const parts: unknown[] = [];
  for (const key of keys) parts.push(key, (object as Record<string, unknown>)[key]);
  return { shape, head, parts };
}

/** Creates the object without its parts. `fill` adds them later, since they may refer back to it. */
export function createEmpty({ shape, head }: Decomposition): object {
  switch (shape) {
    case Shape.object:
      return {};
    case Shape.bareObject:
    case Shape.instance:
      return Object.create(head as object | null) as object;
    case Shape.array:
      return [];
    case Shape.irregularArray:
      return new Array<unknown>(head as number);
    case Shape.map:
      return new Map();
    case Shape.set:
      return new Set();
    case Shape.date:
      return new Date(head as number);
    case Shape.regExp: {
      const [source, flags, lastIndex] = head as [string, string, number];
      return Object.assign(new RegExp(source, flags), { lastIndex });
    }
    case Shape.buffer:
      return new Uint8Array(head as Uint8Array).buffer;
    default: {
      const [view, bytes] = head as [number, Uint8Array];
      return createView(view, new Uint8Array(bytes).buffer);
    }
  }
}

/** Puts parts into an empty object of the given shape. */
export function fill(object: object, shape: number, parts: readonly unknown[]): void {
  if (shape === Shape.array) {
    for (const part of parts) (object as unknown[]).push(part);
  } else if (shape === Shape.set) {
    for (const part of parts) (object as Set<unknown>).add(part);
  } else {
    for (let index = 0; index < parts.length; index += 2) {
      if (shape === Shape.map) (object as Map<unknown, unknown>).set(parts[index], parts[index + 1]);
      else setOwn(object, parts[index] as string, parts[index + 1]);
    }
  }
}

/** Assigns a property without running an inherited setter, such as that of `__proto__`. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key in object) {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else (object as Record<string, unknown>)[key] = value;
}
