import { show, UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { readLines } from '../../files/reading/text-lines.js';
import { readValue } from './flags.js';

/** A `key=value` whose value is not read yet. */
export interface Assignment {
  readonly name: string;
  readonly text: string;
  /** The file and line, or the flag, for messages. */
  readonly place: string;
}

/** A comment starts at a # that follows a space, outside quotes. So `colour = #f00` has a value. */
const QUOTED_OR_COMMENT = /"[^"]*"|(\s#.*)/gs;

/** Reads the parameters of a single run from a `--params` file, if there is one. Those from flags override the file. */
export function readParams(path: string | undefined, flagged: Params | undefined): Params {
  const lines = path === undefined ? [] : readAssignments(path);
  return { ...Object.fromEntries(lines.map(({ name, text }) => [name, readItem(text)])), ...flagged };
}

/** Reads one value. Double quotes keep it as text. */
export function readItem(text: string): number | boolean | string {
  return /^"[^"]*"$/.test(text) ? text.slice(1, -1) : readValue(text);
}

export function readAssignments(path: string): Assignment[] {
  const byName = new Map<string, Assignment>();
  for (const line of readLines(path)) {
    const { name, text, place } = splitAssignment(line.text, line.place);
    const earlier = byName.get(name);
    if (earlier !== undefined) throw new UsageError(`${place}: ${show(name)} is already set at ${earlier.place}`);
    const value = text.replace(QUOTED_OR_COMMENT, (match, comment?: string) => (comment === undefined ? match : ''));
    if (value === '' || /^#(\s|$)/.test(value)) {
      throw new UsageError(`${place}: ${show(name)} has no value. For an empty text, write ""`);
    }
    if (value.split('"').length % 2 === 0) throw new UsageError(`${place}: a quote is not closed`);
    byName.set(name, { name, text: value.trim(), place });
  }
  return [...byName.values()];
}

export function splitAssignment(line: string, place: string): Assignment {
  const equals = line.indexOf('=');
  const name = line.slice(0, Math.max(equals, 0)).trim();
  if (name === '') throw new UsageError(`${place}: expected key=value, not ${show(line)}`);
  return { name, text: line.slice(equals + 1).trim(), place };
}
