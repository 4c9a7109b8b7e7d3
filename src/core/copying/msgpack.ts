// Encodes any copyable value as MessagePack, for other workers and for checkpoints. Decoding gives an equal value, with
// the same classes, cycles and shared references. Checkpoints hold this format, so it must stay readable.
//
// A small tree that MessagePack can hold as it is becomes `[value]`. MessagePack would flatten maps and classes, and
// lose undefined, -0, shared references and cycles. So any other value becomes the list of its object graph,
// `[null, root, shape, head, parts, shape, head, parts, …]`, where a part that is no plain primitive is
// `[tag, detail]`.
import { Decoder, Encoder } from '@msgpack/msgpack';
import { hasNoAttributes } from './graph/attributes.js';
import { registeredName, registeredPrototype } from './graph/classes.js';
import { isDense, Shape, type Decomposition } from './graph/decompose.js';
import { assembleGraph, exploreGraph, isObject, MOST_IN_A_SMALL_TREE, type Role } from './graph/object-graph.js';

// These are the tags.
const REFERENCE = 0;
const UNDEFINED = 1;
const NEGATIVE_ZERO = 2;
const BIGINT = 3;
const CODE_UNITS = 4;

/** UTF-8 cannot encode half a surrogate pair, and decoders drop a leading byte-order mark. */
const UNSAFE_IN_UTF8 = /\p{Surrogate}|^\uFEFF/u;

const encoder = new Encoder();
const decoder = new Decoder();

/** Encodes a value, or throws an error that names what cannot be encoded. */
export function encodeValue(root: unknown, role?: Role): Uint8Array {
  return encodeInPlace(root, role).slice();
}

/** Like `encodeValue`, but it saves a copy. The result is a view of a buffer that the next call overwrites. */
export function encodeInPlace(root: unknown, role: Role = 'message'): Uint8Array {
  if (isPlainTree(root, [], role)) return encodeTokens([root]);
  const { decompositions, indexes } = exploreGraph(root, role);
  const pack = (part: unknown): unknown => (isObject(part) ? [REFERENCE, indexes.get(part)] : packPrimitive(part));
  const tokens = [null, pack(root)];
  for (const { shape, head, parts } of decompositions) {
    tokens.push(shape, shape === Shape.instance ? registeredName(head as object) : head, parts.map(pack));
  }
  return encodeTokens(tokens);
}

function encodeTokens(tokens: readonly unknown[]): Uint8Array {
  try {
    return encoder.encodeSharedRef(tokens);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // The encoder asks for twice the room that it needs, and a typed array of Node 20 ends at 4 GiB.
    return new Encoder({ initialBufferSize: 2 ** 32 }).encodeSharedRef(tokens);
  }
}

/** Rebuilds a value that `encodeValue` has encoded. Its classes must be registered on this thread too. */
export function decodeValue(bytes: Uint8Array): unknown {
  const tokens = decoder.decode(bytes) as unknown[];
  if (tokens.length === 1) return tokens[0];
  const decompositions: Decomposition[] = [];
  for (let at = 2; at < tokens.length; at += 3) {
    const shape = tokens[at] as number;
    const head = shape === Shape.instance ? registeredPrototype(tokens[at + 1] as string) : tokens[at + 1];
    decompositions.push({ shape, head, parts: tokens[at + 2] as unknown[] });
  }
  const unpack = (part: unknown, objects: readonly object[]): unknown =>
    Array.isArray(part) ? unpackTagged(part, objects) : part;
  return unpack(tokens[1], assembleGraph(decompositions, unpack));
}

function isPlainTree(value: unknown, seen: object[], role: Role): boolean {
  if (!isObject(value)) {
    return typeof value !== 'function' && typeof value !== 'symbol' && Object.is(packPrimitive(value), value);
  }
  if (seen.includes(value) || seen.push(value) > MOST_IN_A_SMALL_TREE) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== Array.prototype) return false;
  if (role === 'state' && !hasNoAttributes(value)) return false;
  if (prototype === Array.prototype) {
    return isDense(value as unknown[]) && (value as unknown[]).every((item) => isPlainTree(item, seen, role));
  }
  if (Object.getOwnPropertySymbols(value).length > 0) return false;
  for (const key in value) {
    if (
      key === '__proto__' ||
      UNSAFE_IN_UTF8.test(key) ||
      !isPlainTree((value as Record<string, unknown>)[key], seen, role)
    ) {
      return false;
    }
  }
  return true;
}

function packPrimitive(value: unknown): unknown {
  if (value === undefined) return [UNDEFINED];
  if (Object.is(value, -0)) return [NEGATIVE_ZERO];
  if (typeof value === 'bigint') return [BIGINT, value.toString()];
  if (typeof value === 'string' && UNSAFE_IN_UTF8.test(value)) {
    return [CODE_UNITS, value.split('').map((unit) => unit.charCodeAt(0))];
  }
  return value;
}

function unpackTagged([tag, detail]: unknown[], objects: readonly object[]): unknown {
  switch (tag) {
    case REFERENCE:
      return objects[detail as number];
    case NEGATIVE_ZERO:
      return -0;
    case BIGINT:
      return BigInt(detail as string);
    case CODE_UNITS:
      return (detail as number[]).map((unit) => String.fromCharCode(unit)).join('');
    default:
      return undefined;
  }
}
