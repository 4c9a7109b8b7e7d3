import { inspect } from 'node:util';
import { explained } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';

/** A summary as text. It is made where the summary ran, so it reads the same on one core and on workers. */
export interface SummaryText {
  readonly json: string;
  readonly rows: readonly (readonly [string, string])[];
}

const ownRows = new WeakMap<object, () => SummaryText['rows']>();

/** Gives a summary rows of its own, in place of one for each key. */
export function withRows<Summary extends object>(summary: Summary, rows: () => SummaryText['rows']): Summary {
  ownRows.set(summary, rows);
  return summary;
}

export function summaryText(summary: unknown): SummaryText {
  const isPlain = isRecord(summary) && Object.getPrototypeOf(summary) === Object.prototype;
  const rows = ownRows.get(summary as object);
  // Such a summary is plain data, and may have millions of numbers, for each of which a replacer would be called.
  if (rows !== undefined) return { json: JSON.stringify(summary), rows: rows() };
  try {
    const entries = Object.entries(isPlain ? summary : { value: summary });
    return {
      json: JSON.stringify(summary, spellOut) ?? 'null',
      rows: entries.map(([name, value]) => [name, formatValue(value)]),
    };
  } catch (error) {
    throw explained('The summary cannot be written', error);
  }
}

export function formatValue(value: unknown): string {
  return inspect(value, { depth: 4, breakLength: Infinity, compact: true });
}

/** JSON would refuse a BigInt, and would silently empty a Map or a Set. */
function spellOut(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof Map) {
    return [...value.keys()].some((key) => Object(key) === key) ? [...value] : Object.fromEntries(value);
  }
  const isList = value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
  return isList ? [...(value as Iterable<unknown>)] : value;
}
