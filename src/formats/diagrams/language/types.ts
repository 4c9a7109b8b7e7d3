import { isRecord } from '../../../core/names.js';
import { keyInType } from './spelling.js';

/** A type of the diagram language. */
export type Type =
  | { readonly kind: 'number' | 'boolean' | 'string' | 'unknown' | 'RandomStream' }
  | { readonly kind: 'list'; readonly item: Type }
  | { readonly kind: 'record'; readonly fields: ReadonlyMap<string, Type> }
  /** A pair of a time and a message. Only the `events` of the library's Script have this type. */
  | { readonly kind: 'event'; readonly message: Type };

export const NUMBER: Type = { kind: 'number' };
export const BOOLEAN: Type = { kind: 'boolean' };
export const STRING: Type = { kind: 'string' };
export const UNKNOWN: Type = { kind: 'unknown' };
export const RANDOM: Type = { kind: 'RandomStream' };
export const JOB: Type = {
  kind: 'record',
  fields: new Map(Object.entries({ source: STRING, id: NUMBER, createdAt: NUMBER })),
};

export function listOf(item: Type): Type {
  return { kind: 'list', item };
}

export function isPrimitive({ kind }: Type): boolean {
  return kind === 'number' || kind === 'boolean' || kind === 'string';
}

/** Whether every value of `given` can be used as `wanted`. Typing is structural, so a record may have extra fields. */
export function fits(given: Type, wanted: Type): boolean {
  if (wanted.kind === 'unknown') return given.kind !== 'RandomStream';
  if (given.kind === 'list' && wanted.kind === 'list') return fits(given.item, wanted.item);
  if (given.kind !== 'record' || wanted.kind !== 'record') return given.kind === wanted.kind;
  return [...wanted.fields].every(([name, type]) => {
    const own = given.fields.get(name);
    return own !== undefined && fits(own, type);
  });
}

/** Checks a value against a type at run time. */
export function isOfType(value: unknown, type: Type): boolean {
  if (type.kind === 'list') return Array.isArray(value) && value.every((item) => isOfType(item, type.item));
  if (type.kind !== 'record') return type.kind === 'unknown' || typeof value === type.kind;
  return isRecord(value) && [...type.fields].every(([name, field]) => isOfType(value[name], field));
}

/** The type itself, and all the types inside it. */
export function partsOf(type: Type): Type[] {
  const inner = type.kind === 'list' ? [type.item] : type.kind === 'record' ? [...type.fields.values()] : [];
  return [type, ...inner.flatMap(partsOf)];
}

/** Writes a type as TypeScript. */
export function spellType(type: Type): string {
  if (type === JOB) return 'Job';
  if (type.kind === 'list') return `${spellType(type.item)}[]`;
  if (type.kind === 'event') return `[number, ${spellType(type.message)}]`;
  if (type.kind !== 'record') return type.kind;
  return `{ ${[...type.fields].map(([name, field]) => `${keyInType(name)}: ${spellType(field)}`).join('; ')} }`;
}
