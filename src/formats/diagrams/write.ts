// Writes a diagram as JSON in one canonical layout, so that a small edit gives a small diff.
import { ModelError } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';
import { elementsOf, type Diagram } from './document.js';
import { readDiagram } from './read.js';

const LINE_WIDTH = 120;

/**
 * Returns the text to save. If the file's `earlier` text still describes the same diagram, it is returned unchanged, in
 * whatever layout it has. This throws rather than return a text that could not be read again.
 */
export function writeDiagram(diagram: Diagram, earlier?: string): string {
  const text = canonical(readDiagram(JSON.stringify(diagram), 'The diagram to save'));
  if (earlier === undefined) return text;
  try {
    if (canonical(readDiagram(earlier, '')) === text) return earlier;
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
  }
  return earlier.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

/** The diagram must come from `readDiagram`, which puts its keys in the order of the schema. */
function canonical(diagram: Diagram): string {
  const ids = new Set(elementsOf(diagram).map(({ id }) => id));
  const places = Object.entries(diagram.layout)
    .filter(([id]) => ids.has(id))
    .sort(([one], [other]) => (one < other ? -1 : 1));
  return `${spread({ ...diagram, layout: places.length === 0 ? undefined : Object.fromEntries(places) }, '')}\n`;
}

/**
 * The items of an array or the entries of an object, each with the text that precedes it. Default values are left out.
 */
function partsOf(value: object): [label: string, part: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  const isDefault = (key: string, part: unknown): boolean =>
    part === undefined || part === false || (Array.isArray(part) && part.length === 0 && !isRequired(value, key));
  return Object.entries(value)
    .filter(([key, part]) => !isDefault(key, part))
    .map(([key, part]) => [`${JSON.stringify(key)}: `, part]);
}

/** Whether the schema requires this list even if it is empty. */
function isRequired(owner: object, key: string): boolean {
  return key === 'via' || (key === 'components' && 'id' in owner);
}

/** Writes a value on one line. Returns undefined if it holds a list of several objects, since those get a line each. */
function inline(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value) && value.length > 1 && isRecord(value[0])) return undefined;
  let text = '';
  for (const [label, part] of partsOf(value)) {
    const written = inline(part);
    if (written === undefined) return undefined;
    text += `${text && ', '}${label}${written}`;
  }
  return Array.isArray(value) ? `[${text}]` : `{ ${text} }`;
}

/** Writes an array or an object with a line for each part, and spreads the parts that do not fit on theirs. */
function spread(value: object, indent: string): string {
  const inner = `${indent}  `;
  const lines = partsOf(value).map(([label, part], index, { length }) => {
    const comma = index < length - 1 ? ',' : '';
    const short = indent === '' && isRecord(part) ? undefined : inline(part);
    const fits = short !== undefined && `${inner}${label}${short}${comma}`.length <= LINE_WIDTH;
    return `${inner}${label}${fits || typeof part !== 'object' ? short : spread(part as object, inner)}${comma}\n`;
  });
  return Array.isArray(value) ? `[\n${lines.join('')}${indent}]` : `{\n${lines.join('')}${indent}}`;
}
