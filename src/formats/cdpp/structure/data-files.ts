// Reads the data files of a model: the first values of cells (`.val` and `.map`), and external events (`.ev`).
import type { CellValue } from '../../../cells/plan.js';
import { messageOf, show } from '../../../core/errors.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import { hint } from '../../../core/names.js';
import { readSource } from '../files.js';
import { word } from '../text/groups.js';
import type { Problems } from '../text/problems.js';
import { Scanner } from '../text/scanner.js';
import { lowerCase, Source, SourceError, withoutComments, type SourceFile } from '../text/source.js';

const CELL_LINE = /\([-+\d\s,]+\)\s*=\s*[-+.\d?[]/y;

/** What the readers of all parts of a model share. */
export interface ReadContext {
  /** The model's folder, from which the names of other files are resolved. */
  readonly folder: string;
  readonly problems: Problems;
  /**
   * Whether to do as CD++ does with files of values: drop a last line without a line end, and wrap coordinates around.
   */
  readonly hasQuirks: boolean;
  /** This is passed on as `skipsPending` of each `CellPlan`. */
  readonly skipsPending?: boolean;
}

export interface Grid {
  readonly shape: readonly number[];
  readonly isWrapped: boolean;
}

/** An external event at one input of the top model. */
export type Event = readonly [timeMs: number, value: CellValue];

/** Reads the file whose name is the scanner's next word. */
export function namedFile(scanner: Scanner, folder: string): SourceFile {
  const place = scanner.place;
  const name = word(scanner);
  try {
    return readSource(name, folder);
  } catch (error) {
    throw new SourceError(place, messageOf(error));
  }
}

/**
 * Reads a file with lines of the form `(i,j) = …`. `read` parses what follows the equals sign, and `store` gets the
 * result.
 */
export function readCellLines<Content>(
  file: SourceFile,
  { shape, isWrapped }: Grid,
  { problems, hasQuirks }: ReadContext,
  read: (scanner: Scanner) => Content,
  store: (cell: number, content: Content) => void,
): void {
  if (!file.text.includes('=')) problems.warn({ file, offset: 0 }, 'this file gives no cell a value');
  forEachLine(file, (scanner, isUnended) => {
    if (!scanner.source.text.includes('=')) return;
    const { place } = scanner;
    const note = scanner.take(/[%#/=*;][^(=]*/y);
    if (note !== undefined) {
      if (scanner.peek(CELL_LINE) === undefined) return;
      problems.warn(place, `a ${note[0]} does not comment this line out, so it is applied, as in CD++`);
    }
    if (isUnended) {
      problems.warn(
        place,
        `the last line has no line end, so ${hasQuirks ? 'it is dropped, as in CD++' : 'CD++ would drop it. It is read here, unless you give --cdpp-quirks'}`,
      );
      if (hasQuirks) return;
    }
    const coordinates = scanner.coordinates(shape.length);
    scanner.expect('=');
    const cell = cellAt(coordinates, shape);
    const content = read(scanner);
    refuseDecimalComma(scanner);
    if (scanner.peek(CELL_LINE) !== undefined) {
      problems.warn(scanner.place, 'a line gives one cell, so this is ignored');
    }
    if (cell >= 0) return store(cell, content);
    const reason = `the ${shape.join(' × ')} space has no cell (${coordinates.join()})`;
    if (!isWrapped) return problems.remark(place, `${reason}, so this is ignored`);
    if (!hasQuirks) scanner.fail(`${reason}. With --cdpp-quirks it wraps round, as in classic CD++`, place);
    const wrapped = coordinates.map((at, axis) => ((at % shape[axis]) + shape[axis]) % shape[axis]);
    if (cellAt(wrapped, shape) < 0) scanner.fail(reason, place);
    problems.warn(place, `${reason}, so it wraps round to (${wrapped.join()})`);
    store(cellAt(wrapped, shape), content);
  });
}

/** Fills `values` from a file that has one number on each line, in the order of the cells. */
export function readMap(file: SourceFile, values: Float64Array): void {
  let cell = 0;
  forEachLine(file, (scanner) => {
    if (cell === values.length || scanner.isDone) return;
    values[cell++] = Math.fround(scanner.number());
    refuseDecimalComma(scanner);
  });
  if (cell < values.length) {
    throw new SourceError(
      { file, offset: file.text.length },
      `there are ${cell} values, but the space has ${values.length} cells`,
    );
  }
}

/** Reads lines of `time port value`, and returns the events of each port in order of time. */
export function readEvents(file: SourceFile, ports: readonly string[]): Map<string, Event[]> {
  const scanner = new Scanner(Source.of(file, withoutComments(file.text)));
  const events = new Map<string, Event[]>();
  while (!scanner.isDone) {
    const time = scanner.time();
    const place = scanner.place;
    const port = word(scanner);
    if (!ports.includes(port)) scanner.fail(`[top] has no input ${show(port)}. ${hint(port, ports)}`, place);
    if (!events.has(port)) events.set(port, []);
    events.get(port)?.push([time, scanner.value()]);
    refuseDecimalComma(scanner);
  }
  for (const list of events.values()) list.sort(([one], [other]) => one - other);
  return events;
}

function refuseDecimalComma(scanner: Scanner): void {
  if (scanner.peek(/,\d/y) !== undefined) scanner.fail('a number has a decimal point, not a comma');
}

/**
 * Calls `visit` with a scanner over each line, in lower case. `isUnended` is true for a last line without a line end.
 */
export function forEachLine(file: SourceFile, visit: (scanner: Scanner, isUnended: boolean) => void): void {
  const text = lowerCase(file.text);
  for (let next = 0; next < text.length;) {
    const start = next;
    const end = text.indexOf('\n', next);
    next = end < 0 ? text.length : end + 1;
    visit(
      new Scanner(new Source().add(text.slice(start, next), (offset) => ({ file, offset: start + offset }))),
      end < 0,
    );
  }
}
