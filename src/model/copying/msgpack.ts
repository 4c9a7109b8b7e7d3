import { Decoder, Encoder } from '@msgpack/msgpack';
import { createEmpty, fill, Shape, type Anatomy } from './anatomy.js';
import { registeredName, registeredPrototype } from './classes.js';
import { exploreGraph, isObject } from './object-graph.js';

// Plain msgpack would flatten Maps and classes, and lose undefined, -0, shared references and cycles. So a value travels
// as [root, shape, head, parts, shape, head, parts, …], and a part that msgpack cannot hold as [tag, detail].
const REFERENCE = 0;
const UNDEFINED = 1;
const NEGATIVE_ZERO = 2;
const BIGINT = 3;
const CODE_UNITS = 4;

/** UTF-8 has no spelling for half a surrogate pair, and decoders drop a leading byte-order mark. */
const UNSAFE_IN_UTF8 = /\p{Surrogate}|^\uFEFF/u;

const encoder = new Encoder();
const decoder = new Decoder();

/** The bytes are valid only until the next call. */
export function encodeValue(root: unknown): Uint8Array {
  const { anatomies, indexes } = exploreGraph(root);
  const pack = (part: unknown): unknown => (isObject(part) ? [REFERENCE, indexes.get(part)] : packPrimitive(part));
  const tokens = [pack(root)];
  for (const { shape, head, parts } of anatomies) {
    tokens.push(shape, shape === Shape.instance ? registeredName(head as object) : head, parts.map(pack));
  }
  return encoder.encodeSharedRef(tokens);
}

export function decodeValue(bytes: Uint8Array): unknown {
  const tokens = decoder.decode(bytes) as unknown[];
  const anatomies: Anatomy[] = [];
  for (let at = 1; at < tokens.length; at += 3) {
    const shape = tokens[at] as number;
    const head = shape === Shape.instance ? registeredPrototype(tokens[at + 1] as string) : tokens[at + 1];
    anatomies.push({ shape, head, parts: tokens[at + 2] as unknown[] });
  }
  const objects = anatomies.map(createEmpty);
  const unpack = (part: unknown): unknown => (Array.isArray(part) ? unpackTagged(part, objects) : part);
  anatomies.forEach(({ shape, parts }, index) => fill(objects[index], shape, parts.map(unpack)));
  return unpack(tokens[0]);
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
