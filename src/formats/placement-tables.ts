// Allocations and relocation rules, as tables that may have been through a spreadsheet.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type * as CsvParse from 'csv-parse/sync';
import { messageOf, show, UsageError } from '../core/errors.js';
import { readTime } from '../files/reading/clock-time.js';
import { decodeSource } from '../files/reading/source-text.js';
import { csvRow } from '../core/tracing/escaping.js';

const VERSION = 1;
const DELIMITERS = [',', ';', '\t'];
/** The header may come after a title. */
const MOST_LINES_BEFORE_THE_HEADER = 20;

interface Row {
  readonly path: string;
  readonly worker: number;
  readonly place?: string;
}

export function allocationText(rows: readonly Row[]): string {
  return [
    `# warpdevs allocation ${VERSION}\n`,
    csvRow(['path', 'worker']),
    ...rows.map(({ path, worker }) => csvRow([path, worker])),
  ].join('');
}

export function readAssignments(file: string | URL): Row[] {
  return readTable(file, ['path', 'worker']).map(({ cells: [path, worker], place }) => ({
    path: unguard(path),
    worker: toNumber(worker, 'worker', place),
    place,
  }));
}

export function readRules(file: string | URL): (Row & { readonly time: number })[] {
  return readTable(file, ['time', 'path', 'worker']).map(({ cells: [time, path, worker], place }) => ({
    time: readTime(time) ?? toNumber(time, 'time', place),
    path: unguard(path),
    worker: toNumber(worker, 'worker', place),
    place,
  }));
}

/** The cells of the named columns, wherever those stand. */
function readTable(file: string | URL, columns: readonly string[]): { cells: string[]; place: string }[] {
  const name = file instanceof URL ? fileURLToPath(file) : file;
  const lines = readText(name).split(/\r\n?|\n/);
  const opening = lines.slice(0, MOST_LINES_BEFORE_THE_HEADER);
  const version = Number(/^"?# warpdevs allocation (\d+)/m.exec(opening.join('\n'))?.[1]);
  if (version > VERSION) throw new UsageError(`${name} has version ${version}, and needs a newer warpdevs`);
  for (const [line, text] of opening.entries()) {
    for (const delimiter of DELIMITERS) {
      const titles = text.split(delimiter).map((title) => title.replaceAll('"', '').trim().toLowerCase());
      const places = columns.map((column) => titles.indexOf(column));
      if (places.includes(-1)) continue;
      // Blanking the lines up to the header keeps the parser's numbers true.
      return parseRows(name, lines.fill('', 0, line + 1).join('\n'), delimiter)
        .filter(({ record }) => record.some((cell) => cell !== '') && record.join() !== text.split(delimiter).join())
        .map(({ record, info }) => ({
          cells: places.map((at) => record.at(at) ?? ''),
          place: `${name}:${info.lines}`,
        }));
    }
  }
  throw new UsageError(`${name}:1: expected a header with the columns ${columns.join(', ')}`);
}

function readText(name: string): string {
  try {
    return decodeSource(readFileSync(name), name);
  } catch (cause) {
    throw new UsageError(
      messageOf(cause).startsWith(name) ? messageOf(cause) : `Cannot read ${name}: ${messageOf(cause)}`,
      { cause },
    );
  }
}

function parseRows(name: string, text: string, delimiter: string): { record: string[]; info: { lines: number } }[] {
  try {
    const options = {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      skip_empty_lines: true,
      record_delimiter: '\n',
    };
    // Every run loads this file, and few read a table.
    const { parse } = createRequire(import.meta.url)('csv-parse/sync') as typeof CsvParse;
    return parse(text, options) as unknown as ReturnType<typeof parseRows>;
  } catch (cause) {
    throw new UsageError(`${name}:${(cause as { lines?: number }).lines ?? 1}: ${messageOf(cause)}`, { cause });
  }
}

/** Takes off the apostrophe that kept a spreadsheet from seeing a formula. */
function unguard(path: string): string {
  return path.replace(/^'(?='*[=+\-@\t\r])/, '');
}

/** A decimal comma is taken where it cannot be one between thousands. */
function toNumber(text: string, column: string, place: string): number {
  const isNumber = /^[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && !/^[1-9]\d{0,2},\d{3}$/.test(text);
  if (!isNumber) throw new UsageError(`${place}: the ${column} must be a plain number, not ${show(text)}`);
  return Number(text.replace(',', '.'));
}
