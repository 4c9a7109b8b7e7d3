// Turns the values of events into text. The values are plain copies, but may have cycles.
import { isObject } from '../copying/graph/object-graph.js';
import type { TraceEvent } from '../kernel/observing/events.js';
import { escapeEscapes, unicodeEscape } from './escaping.js';
import type { TraceOptions } from './tracer.js';

const CYCLE = '<cycle>';

/** Returns any value as one line of text. A string is quoted only if it is inside an object. */
export function valueToText(value: unknown): string {
  return typeof value === 'string' ? oneLine(value) : formatNested(value, []);
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}|[\u2028\u2029]/gu, unicodeEscape);
}

/** Returns a name as one line of text, which differs from that of every other name. */
export function formatName(name: string): string {
  return oneLine(escapeEscapes(name));
}

export function shorten(label: string, most: number): string {
  return label.length > most ? `${label.slice(0, most - 1)}…` : label;
}

export function formatNumber(number: number): string {
  return Number.isFinite(number) ? String(number) : Number.isNaN(number) ? 'nan' : number > 0 ? 'inf' : '-inf';
}

/** Writes a time with so many decimals, or with all its digits if those would round it. */
export function formatTime(time: number, decimals: number): string {
  return time < Infinity && Number(time.toFixed(decimals)) === time ? time.toFixed(decimals) : formatNumber(time);
}

export function formatFields({ state }: TraceEvent, options: TraceOptions): [name: string, text: string][] {
  return Object.entries(state).map(([name, value]) => [name, options.spell?.(value, name) ?? valueToText(value)]);
}

export function joinFields(fields: readonly (readonly [string, string])[]): string {
  return fields.map(([name, text]) => `${formatName(name)}=${text}`).join(' ');
}

export function fullPath(root: string, path: string): string {
  return formatName(root === '' ? path : `${root}.${path}`);
}

function formatNested(value: unknown, around: readonly object[]): string {
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'string') return oneLine(JSON.stringify(value));
  if (!isObject(value)) return String(value);
  if (around.includes(value)) return CYCLE;
  const inside = [...around, value];
  const parts = partsOf(value);
  if (typeof parts === 'string') return oneLine(parts);
  if (Array.isArray(parts)) return `[${parts.map((item) => formatNested(item, inside)).join(', ')}]`;
  const entries = Array.from(
    parts,
    ([key, item]) =>
      `${typeof key === 'string' ? oneLine(key) : formatNested(key, inside)}: ${formatNested(item, inside)}`,
  );
  return `{${entries.join(', ')}}`;
}

/** Returns a value as JSON. What JSON lacks becomes a string, and a `Map` becomes a list of pairs. */
export function toJson(value: unknown, around: object[] = []): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : `"${value}"`;
  if (!isObject(value)) return JSON.stringify(typeof value === 'bigint' ? String(value) : (value ?? null));
  if (around.includes(value)) return `"${CYCLE}"`;
  around.push(value);
  let text = '';
  if (Object.getPrototypeOf(value) === Object.prototype) {
    for (const key in value) {
      text += `${text === '' ? '' : ','}${JSON.stringify(key)}:${toJson(value[key as keyof object], around)}`;
    }
    text = `{${text}}`;
  } else {
    const parts = partsOf(value);
    text =
      typeof parts === 'string'
        ? JSON.stringify(parts)
        : `[${Array.from<unknown, string>(parts, (item) => toJson(item, around)).join(',')}]`;
  }
  around.pop();
  return text;
}

function partsOf(object: object): string | unknown[] | Map<unknown, unknown> {
  if (object instanceof Map) return object;
  if (object instanceof Date) return Number.isNaN(object.getTime()) ? 'Invalid Date' : object.toISOString();
  if (object instanceof RegExp) return object.toString();
  if (object instanceof ArrayBuffer) return [...new Uint8Array(object)];
  if (object instanceof DataView) return [...new Uint8Array(object.buffer)];
  return Symbol.iterator in object ? [...(object as Iterable<unknown>)] : new Map(Object.entries(object));
}
