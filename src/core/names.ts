// Checks of the names that users give, and suggestions for misspelt ones.
import { distance } from 'fastest-levenshtein';
import { show } from './errors.js';

const MOST_LISTED = 12;

/** Returns the known name of which `name` is most likely a misspelling, if any is close. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let closest: string | undefined;
  let least = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits >= least || edits >= Math.max(typed.length, candidate.length)) continue;
    closest = candidate;
    least = edits;
  }
  return closest;
}

/** Returns the sentence that follows "there is no such name": a suggestion, or else a list of the choices. */
export function hint(name: string, known: Iterable<string>): string {
  const names = [...known];
  const closest = closestName(name, names);
  if (closest !== undefined) return `Did you mean ${show(closest)}?`;
  if (names.length === 0) return 'There are none.';
  const more = names.length > MOST_LISTED ? ', …' : '';
  return `The choices are ${names.slice(0, MOST_LISTED).map(show).join(', ')}${more}.`;
}

/** Says what is wrong if `options` is not an object, or has a key that is not known. */
export function findUnknownOption(options: unknown, known: readonly string[]): string | undefined {
  if (!isRecord(options)) return `expected an object of options, not ${show(options)}`;
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  return unknown === undefined ? undefined : `there is no option ${show(unknown)}. ${hint(unknown, known)}`;
}

/** Returns whether a value is an object other than an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Returns whether the language or a test runner may look for this property on any object, so that it is no misspelling.
 */
export function isProbe(name: string | symbol): boolean {
  return typeof name === 'symbol' || name in Object.prototype || name === 'then' || name === 'toJSON';
}
