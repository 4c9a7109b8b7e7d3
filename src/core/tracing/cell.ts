import { show, UsageError } from '../errors.js';
import type { ModelShape, TraceEvent } from '../kernel/observing/events.js';
import { hint } from '../names.js';
import type { Format } from './tracer.js';
import { formatTime, valueToText } from './value-text.js';

const MOST_PLACES = 16_000_000;
const VACANT = 'nan';
const CELL_NAME = /(?:^|\.)cell_(\d+)_(\d+)(?:_\d+)*$/;

interface Cell {
  readonly x: number;
  readonly y: number;
  readonly field: ModelShape['fields'][number];
  text: string;
}

/** Writes a matrix, with a row for each x, for each instant with a cell's event. Choices and booleans are numbers. */
export const cellTracer: Format = (write, options) => {
  let cells = new Map<string, Cell>();
  /** The time of the matrix that is not written yet, or -1. */
  let frameTime = -1;
  let hasHadCells = false;
  let hasWarned = false;

  function addCell(path: string, shape: ModelShape): void {
    const place = placeOf(path, shape);
    if (place === undefined || shape.fields.length === 0) return;
    const field = shape.fields.find(({ name }) => name === (options.field ?? name));
    if (field === undefined) {
      const names = shape.fields.map(({ name }) => name);
      const advice = hint(String(options.field), names);
      throw new UsageError(
        `The cell tracer cannot show ${show(options.field)}: ${show(path)} has no such field. ${advice}`,
      );
    }
    cells.set(path, { x: place[0], y: place[1], field, text: VACANT });
    hasHadCells = true;
  }

  function textOf({ field: { name, choices } }: Cell, { state }: TraceEvent): string {
    const value = state[name];
    const usual = choices?.indexOf(value as string) ?? (typeof value === 'boolean' ? +value : value);
    return (options.spell?.(value, name) ?? valueToText(usual)).replace(/\s+|^$/g, '_');
  }

  function warnOfHidden(path: string, other: string): void {
    if (hasWarned || areOneCell(path, other)) return;
    hasWarned = true;
    console.warn(
      `warning: ${show(path)} and ${show(other)} have the same place, so the cell tracer shows only the second. Choose some with --trace-models`,
    );
  }

  function writeFrame(): void {
    if (frameTime >= 0) writeMatrix(write, frameTime, cells, warnOfHidden);
    frameTime = -1;
  }

  return {
    start({ saved }) {
      [cells, frameTime, hasHadCells] = (saved ?? [new Map(), -1, false]) as [typeof cells, number, boolean];
    },
    event(event) {
      if (event.time > frameTime) writeFrame();
      if (event.shape !== undefined) addCell(event.path, event.shape);
      const cell = cells.get(event.path);
      if (cell === undefined) return;
      frameTime = event.time;
      if (event.kind === 'removed') cells.delete(event.path);
      else cell.text = textOf(cell, event);
    },
    save: () => [cells, frameTime, hasHadCells],
    close() {
      writeFrame();
      if (hasHadCells) return;
      throw new UsageError(
        'The cell tracer found no cells. A cell has the parameters x and y, or a name like cell_3_4',
      );
    },
  };
};

/** Finds coordinates in the parameters x and y, in a name like `cell_3_4`, or in the last two numbers of a path. */
function placeOf(path: string, { params: { x, y } }: ModelShape): number[] | undefined {
  if (Number.isInteger(x) && Number.isInteger(y)) return [x, y] as number[];
  const [, ...named] = CELL_NAME.exec(path) ?? [];
  if (named.length > 0) return named.map(Number);
  const numbers = path.match(/\d+/g) ?? [];
  return numbers.length < 2 ? undefined : numbers.slice(-2).map(Number);
}

/** Returns whether two models are parts of one coupled cell, that is, whether their shared path has coordinates. */
function areOneCell(path: string, other: string): boolean {
  const [names, otherNames] = [path.split('.'), other.split('.')];
  const sharedLevels = names.findIndex((name, level) => name !== otherNames[level]);
  return /\d\D+\d/.test(names.slice(0, sharedLevels).join('.'));
}

function writeMatrix(
  write: (text: string) => void,
  time: number,
  byPath: ReadonlyMap<string, Cell>,
  onHidden: (path: string, by: string) => void,
): void {
  const cells = [...byPath.values()];
  const [[firstX, rows], [firstY, columns]] = (['x', 'y'] as const).map((axis) => {
    const least = cells.reduce((bound, cell) => Math.min(bound, cell[axis]), Infinity);
    return [least, cells.reduce((count, cell) => Math.max(count, cell[axis] - least + 1), 0)];
  });
  if (rows * columns > MOST_PLACES) {
    throw new UsageError(
      `The cell tracer would need ${rows} × ${columns} places at time ${time}; the limit is ${MOST_PLACES}`,
    );
  }
  const paths = Array.from({ length: rows }, () => new Array<string | undefined>(columns).fill(undefined));
  for (const [path, { x, y }] of byPath) {
    // The parts of a coupled cell share its place, and the last of them shows.
    const earlier = paths[x - firstX][y - firstY];
    if (earlier !== undefined && CELL_NAME.test(path)) {
      throw new UsageError(
        `The cell tracer draws one plane, but ${show(earlier)} and ${show(path)} have the same place. Choose some with --trace-models`,
      );
    }
    if (earlier !== undefined) onHidden(earlier, path);
    paths[x - firstX][y - firstY] = path;
  }
  write(`== At time ${formatTime(time, 1)} ===\n`);
  for (const row of paths) {
    write(`${row.map((path) => (path === undefined ? VACANT : byPath.get(path)?.text)).join(' ')} \n`);
  }
}
