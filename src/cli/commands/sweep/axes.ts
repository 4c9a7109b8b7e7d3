import { show, UsageError } from '../../../core/errors.js';
import { MOST_POINTS, type Axis, type Value } from '../../../experiments/sweeps/design.js';
import { readValue } from '../../options/flags.js';
import { readAssignments, readItem, splitAssignment, type Assignment } from '../../options/params-file.js';

const RANGE = /^([+-]?\.?\d[^:]*?)\s*\.\.\s*([^:]*?)\s*(?::\s*(.*))?$/;

/** Reads the axes from a `--params` file and the `--param` flags. A flag replaces the file's line of that name. */
export function readAxes(file: string | undefined, flags: readonly string[]): Axis[] {
  const byName = new Map((file === undefined ? [] : readAssignments(file)).map((line) => [line.name, line]));
  const flagged = new Set<string>();
  for (const flag of flags) {
    const assignment = splitAssignment(flag, `--param ${flag}`);
    const { name, place } = assignment;
    if (flagged.has(name)) throw new UsageError(`${place}: ${show(name)} is given twice. List its values, as in a=1,2`);
    flagged.add(name);
    byName.set(name, assignment);
  }
  return [...byName.values()].map(readAxis);
}

function readAxis({ name, text, place }: Assignment): Axis {
  const refuse = (reason: string): never => {
    throw new UsageError(`${place}: ${reason}`);
  };
  const values = new Set<Value>();
  for (const item of splitList(text)) {
    if (item === '') refuse('a value is missing. For an empty text, write ""');
    for (const value of RANGE.test(item) ? readRange(item, refuse) : [readItem(item)]) {
      if (values.has(value)) refuse(`${show(value)} is listed twice. Commas separate values, and a half is 0.5`);
      if (values.add(value).size > MOST_POINTS) refuse(`there are more than ${MOST_POINTS} values`);
    }
  }
  return { name, values: [...values] };
}

function splitList(text: string): string[] {
  const items = [''];
  for (const [piece] of text.matchAll(/"[^"]*"|[^",]+|./gs)) {
    if (piece === ',') items.push('');
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim());
}

/** Reads `from..to` or `from..to:step`, with both ends included. */
function readRange(item: string, refuse: (reason: string) => never): number[] {
  const [, fromText, toText, stepText] = RANGE.exec(item) as (string | undefined)[];
  const [from, to, step] = [fromText, toText, stepText ?? '1'].map((part = '') => readValue(part) as number);
  if (![from, to, step].every(Number.isFinite) || step <= 0 || item.includes('...')) {
    refuse(`${show(item)} is no range. Write from..to or from..to:step with a step above 0, or put text in quotes`);
  }
  if (stepText === undefined && !(Number.isInteger(from) && Number.isInteger(to))) {
    refuse(`${show(item)} needs a step, as in ${item}:0.1`);
  }
  const count = Math.floor(Math.abs(to - from) / step + 1e-9) + 1;
  if (count > MOST_POINTS) refuse(`${show(item)} has ${count} values; the limit is ${MOST_POINTS}`);
  // Rounding to the decimals that were written gives 0.3, as typed, rather than 0.30000000000000004.
  const decimals = Math.max(decimalsOf(from), decimalsOf(step));
  return Array.from({ length: count }, (_, index) => {
    const value = from + Math.sign(to - from) * index * step;
    return decimals > 100 ? value : Number(value.toFixed(decimals)) + 0;
  });
}

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1] ?? '').length - Number(exponent));
}
