import { printParseErrorCode, visit } from 'jsonc-parser';
import type { core } from 'zod';
import { ModelError, show } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';
import { describeProblem } from '../cdpp/text/source.js';
import { addIfNew } from '../sets.js';
import { diagramSchema, elementsOf, VERSION, type Diagram, type JsonPath } from './document.js';
import { locatorOf } from './json-places.js';

export const MOST_DOCUMENT_CHARACTERS = 16_000_000;
const MOST_NESTING = 16;

type Refuse = (offset: number, reason: string) => never;

/** Removes a byte order mark and normalises the line ends. Places in messages refer to this text. */
export function plainText(text: string): string {
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}

/**
 * Parses a document. If it is damaged or of a newer version, this throws an error with `name:line:column`. Mistakes in
 * the model itself are left to `checkDiagram`.
 */
export function readDiagram(given: string, name: string): Diagram {
  if (given.length > MOST_DOCUMENT_CHARACTERS) {
    throw new ModelError(`${name} has more than ${MOST_DOCUMENT_CHARACTERS} characters, which is the limit`);
  }
  const text = plainText(given);
  const refuse: Refuse = (offset, reason) => {
    throw new ModelError(describeProblem({ file: { name, text }, offset }, reason));
  };
  checkSyntax(text, refuse);
  const locate = locatorOf(text);
  const data: unknown = JSON.parse(text);
  if (!isRecord(data) || data.ddml === undefined) refuse(0, 'this is no diagram: it lacks the key "ddml"');
  if (Number.isInteger(data.ddml) && (data.ddml as number) > VERSION) {
    const reason = `this diagram has version ${show(data.ddml)}, and this warpdevs reads up to ${VERSION}`;
    refuse(locate(['ddml']), `${reason}. Update warpdevs`);
  }
  const { data: diagram, error } = diagramSchema.safeParse(data, { reportInput: true });
  if (diagram === undefined) {
    // A misspelt key also causes a missing key, and is the more helpful of the two to report.
    const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
    const path = issue.path as JsonPath;
    if (issue.code !== 'unrecognized_keys') refuse(locate(path), describeIssue(issue));
    refuse(locate([...path, issue.keys[0]], 'key'), `the key ${show(issue.keys[0])} does not belong here`);
  }
  const ids = new Set<string>();
  for (const { id, path } of elementsOf(diagram)) {
    if (!addIfNew(ids, id)) refuse(locate([...path, 'id']), `two elements have the id ${show(id)}`);
  }
  return diagram;
}

/**
 * Checks the syntax first, since `JSON.parse` does not give a position on every engine, and silently accepts repeated
 * keys.
 */
function checkSyntax(text: string, refuse: Refuse): void {
  const open: Set<string>[] = [];
  const begin = (offset: number): void => {
    if (open.push(new Set()) > MOST_NESTING) refuse(offset, 'this is nested too deeply to be a diagram');
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(key, offset) {
        const keys = open[open.length - 1];
        if (!addIfNew(keys, key)) refuse(offset, `the key ${show(key)} is here twice`);
      },
      onError(code, offset) {
        const reason = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        refuse(offset, `this is not JSON: ${offset === text.length ? 'the file ends early' : reason.toLowerCase()}`);
      },
    },
    { disallowComments: true },
  );
}

function describeIssue(issue: core.$ZodIssue): string {
  const key = show(issue.path.findLast((part) => typeof part === 'string'));
  if (issue.input === undefined) return `the key ${key} is missing here`;
  if (issue.code === 'invalid_key') return `the key ${key} is wrong: ${issue.issues[0].message}`;
  if (issue.code === 'invalid_union' && issue.path[0] === 'layout') return `${key} must have "x" and "y", or "via"`;
  return `${key} is wrong: ${issue.message.replace(/^Invalid [\w ]+[:.] /, '').replace(/^./, (c) => c.toLowerCase())}`;
}
