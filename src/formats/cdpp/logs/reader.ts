// Reads the values of cells back from a CD++ log, by following the output messages ("Y" lines) of the cells. A log is
// either one file, in the classic layout, or an index that lists a file for each model, as CD++ 4.1 writes it.
import { closeSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { productOf } from '../../../../native-free/columns.js';
import { checkShape } from '../../../cells/checks.js';
import { messageOf, ModelError, show, UsageError } from '../../../core/errors.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import { readTime } from '../../../files/reading/clock-time.js';
import { encodingOf } from '../../../files/reading/source-text.js';
import { findFile } from '../files.js';

const CHUNK_BYTES = 1 << 16;
const LONGEST_LINE = 1 << 20;
const CELL = /([^\s/(]+)\((\d+(?:,\d+)*)\)\(\d+\)/;
const EMISSION_START = /(?:\d\s*\/\s*l\s*\/|mensaje|message)\s*y\s*\//;
const EMISSION_FIELDS = /^([^/]*)\/([^/]*)\/([^/]*)\/([^/]*?)(?:\/|\s(?:para|for|to)\s)/;

/** What a log shows of one cell space. */
export interface LoggedSpace {
  readonly name: string;
  readonly shape: readonly number[];
  /** The file that has the outputs of its cells. */
  readonly path: string;
}

/** The values of all cells at one time. */
export interface Frame {
  readonly timeMs: number;
  /** The line of the log at which the frame is complete. */
  readonly line: number;
  /** NaN stands for an undefined value. The array is reused for the next frame. */
  readonly values: Float64Array;
}

export interface FrameOptions {
  /** The neighbour port to read, in place of the cells' main value. */
  readonly port?: string;
  /** The item to take from values that are tuples. The default is 0. */
  readonly item?: number;
  /** The values at the start, which a classic log does not record. */
  readonly firstValues?: Float64Array;
}

/**
 * Lists the cell spaces in a log. A log does not state their shapes, so each shape just covers the cells that are
 * named.
 */
export function spacesInLog(name: string): LoggedSpace[] {
  const path = findFile(name);
  if (path === undefined) throw new UsageError(`There is no log file ${name}`);
  const spaces = new Map<string, LoggedSpace & { shape: number[] }>();
  for (const file of filesOf(path)) {
    for (const text of linesOf(file)) {
      const [, space, coordinates] = CELL.exec(text) ?? [];
      if (space === undefined) continue;
      const logged = spaces.get(space) ?? { name: space, shape: [], path: file };
      const { shape } = logged;
      spaces.set(space, logged);
      coordinates.split(',').forEach((at, axis) => (shape[axis] = Math.max(shape[axis] ?? 0, Number(at) + 1)));
    }
  }
  return [...spaces.values()];
}

/** Yields a frame for each time at which a cell has an output. It includes all the outputs of that time. */
export function* readFrames(
  { name, shape, path }: LoggedSpace,
  { port, item = 0, firstValues }: FrameOptions = {},
): Generator<Frame> {
  checkShape(shape);
  const values = firstValues?.slice() ?? new Float64Array(productOf(shape)).fill(NaN);
  const wanted = port === undefined ? ['out'] : [`out_${port}`, port];
  let timeMs = firstValues === undefined ? -1 : 0;
  let line = 0;
  let lastLine = 1;
  const refuse = (reason: string): never => {
    throw new ModelError(`${path}:${line}: ${reason}`);
  };
  let isCutOff = false;
  for (const text of linesOf(path)) {
    // An incomplete line is an error only if another follows it, since a run that was killed leaves half a last line.
    if (isCutOff && text.trim() !== '') refuse('this message lacks some of its fields');
    line++;
    const start = EMISSION_START.exec(text);
    if (start === null) continue;
    const fields = EMISSION_FIELDS.exec(text.slice(start.index + start[0].length));
    isCutOff = fields === null;
    const [, time, sender = '', output = '', value] = fields?.map((field) => field.trim()) ?? [];
    const [, space, coordinates] = CELL.exec(sender) ?? [];
    if (space !== name || !wanted.includes(output)) continue;
    const now = readTime(time) ?? refuse(`${show(time)} is no time`);
    if (now < timeMs) refuse('the time goes back');
    if (now > timeMs && timeMs >= 0) yield { timeMs, line: lastLine, values };
    timeMs = now;
    lastLine = line;
    const cell = cellAt(coordinates.split(',').map(Number), shape);
    if (cell < 0) refuse(`the ${shape.join(' × ')} space has no cell (${coordinates})`);
    values[cell] = readItem(value, item) ?? refuse(`${show(value)} is no value`);
  }
  if (timeMs >= 0) yield { timeMs, line: lastLine, values };
}

function readItem(text: string, item: number): number | undefined {
  const chosen = (
    text
      .replace(/^\[|\]$/g, '')
      .split(',')
      .at(item) ?? '?'
  ).trim();
  if (/^(\?|-?nan)$/.test(chosen)) return NaN;
  const number = Number(chosen.replace(/inf$/, 'Infinity'));
  return chosen === '' || Number.isNaN(number) ? undefined : number;
}

/**
 * The files that an index lists, or else the log itself. The file of a single cell has only its inputs, and is left
 * out.
 */
function filesOf(path: string): string[] {
  const files: string[] = [];
  let isIndex = false;
  for (const text of linesOf(path)) {
    if (text.trim() === '') continue;
    if (!isIndex && text.trim() !== '[logfiles]') break;
    isIndex = true;
    const name = /^[^(:]+:(.*)/.exec(text)?.[1].trim();
    const file = name === undefined ? undefined : findFile(name, dirname(path));
    if (file !== undefined) files.push(file);
  }
  return isIndex ? files : [path];
}

/** Yields the lines of a file in lower case. It reads in chunks, since a log may be larger than the memory. */
function* linesOf(path: string): Generator<string> {
  let file;
  try {
    file = openSync(path, 'r');
  } catch (cause) {
    throw new UsageError(`Cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
  try {
    const chunk = new Uint8Array(CHUNK_BYTES);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    let rest = '';
    for (let length; (length = readSync(file, chunk)) > 0;) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = (rest + decoder.decode(chunk.subarray(0, length), { stream: true }).toLowerCase()).split(
        /\r\n|\r(?!$)|\n/,
      );
      rest = lines.pop() as string;
      if (rest.length > LONGEST_LINE) {
        throw new ModelError(`${path} has a line of over ${LONGEST_LINE} characters, so it is no log`);
      }
      yield* lines.map((text) => text.slice(0, 4096));
    }
    if (rest !== '') yield rest.slice(0, 4096);
  } finally {
    closeSync(file);
  }
}
