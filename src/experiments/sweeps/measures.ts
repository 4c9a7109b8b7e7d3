import { ModelError, show } from '../../core/errors.js';

const MOST_MEASURES = 1000;
const DEEPEST = 8;

/** The named numbers that one replication yields. */
export type Measures = readonly (readonly [name: string, value: number])[];

/** Flattens a model's summary into numbers with dotted names, such as `queue.wait.mean`. A boolean counts as 0 or 1. */
export function measuresOf(summary: unknown): Measures {
  const found = new Map<string, number>();
  const visit = (name: string, value: unknown, depth: number): void => {
    if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
      if (found.has(name)) throw new ModelError(`The summary has two numbers named ${show(name)}`);
      if (found.size === MOST_MEASURES) throw new ModelError(`The summary has more than ${MOST_MEASURES} numbers`);
      // Adding 0 turns -0 into 0, as the ledger would, so a resumed sweep gives the same results.
      found.set(name || 'value', Number(value) + 0);
    } else if (typeof value === 'object' && value !== null) {
      if (depth === DEEPEST) throw new ModelError(`The summary is nested over ${DEEPEST} deep, at ${show(name)}`);
      const entries: Iterable<[unknown, unknown]> = value instanceof Map ? value : Object.entries(value);
      for (const [key, inner] of entries) visit(depth === 0 ? String(key) : `${name}.${String(key)}`, inner, depth + 1);
    }
  };
  visit('', summary, 0);
  if (found.size === 0) throw new ModelError('The summary has no numbers, so there is nothing to measure');
  return [...found];
}
