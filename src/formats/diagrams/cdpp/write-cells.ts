import { checkShape } from '../../../cells/checks.js';
import { ModelError, show } from '../../../core/errors.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import type { Span } from '../language/parse.js';
import { spellPaint, type CellSpace, type Paint } from './cell-space.js';
import { blankComments, MaText } from './ma-text.js';

const NEIGHBOURS_PER_LINE = 5;
const VALUE_KEYS = ['initialvalue', 'initialrow', 'initialrowvalue', 'initialcellsvalue', 'initialmapvalue'];

export interface Rewritten {
  readonly text: string;
  /** The text for a `.val` file, if the painted cells have changed and cannot be written in the model file. */
  readonly values?: string;
}

/**
 * Applies the editor's changes to the text of a `.ma` file. It rewrites only the keys and the rules in which `edited`
 * differs from `saved`, which must have been read from this text. Painted cells outside the shape are dropped.
 * `valuesFile` is the name for a `.val` file, in case one is needed.
 */
export function writeCellSpace(text: string, saved: CellSpace, edited: CellSpace, valuesFile: string): Rewritten {
  checkSpace(edited);
  const { name } = saved;
  const places = new MaText(text);
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const edits: [Span, string][] = [];
  const differs = (...keys: (keyof CellSpace)[]): boolean =>
    keys.some((key) => JSON.stringify(saved[key]) !== JSON.stringify(edited[key]));
  const replace = (keys: readonly string[], lines: readonly string[]): void => {
    const body = places.body(name);
    const spans =
      body && keys.flatMap((key) => places.entries(name, key)).sort((one, other) => one.start - other.start);
    if (!body || !spans?.length || /^\s*#macro/m.test(blankComments(text.slice(body.start, body.end)))) {
      throw new ModelError(`Keys of [${name}] may come from a macro, so edit them as text`);
    }
    edits.push([spans[0], lines.join('\n')]);
    for (const span of spans.slice(1)) edits.push([withItsLine(span, text), '']);
  };
  if (differs('shape')) replace(['dim', 'width', 'height'], [`dim : (${edited.shape.join()})`]);
  if (differs('isWrapped')) replace(['border'], [`border : ${edited.isWrapped ? 'wrapped' : 'nowrapped'}`]);
  if (differs('isInertial')) replace(['delay'], [`delay : ${edited.isInertial ? 'inertial' : 'transport'}`]);
  if (differs('neighbours')) replace(['neighbors'], neighbourLines(name, edited));
  let values: string | undefined;
  if (differs('shape', 'initialValue', 'painted')) {
    const painted = edited.painted.filter(
      ([cell]) => cell.length === edited.shape.length && cellAt(cell, edited.shape) >= 0,
    );
    const rows = painted.length === 0 ? [] : rowLines({ ...edited, painted });
    if (rows === undefined) {
      values = painted.map(([cell, value]) => `(${cell.join()}) = ${spellPaint(value)}\n`).join('');
    }
    replace(VALUE_KEYS, [
      `initialValue : ${spellPaint(edited.initialValue)}`,
      ...(rows ?? [`initialCellsValue : ${valuesFile}`]),
    ]);
  }
  for (const { group, text: rules } of edited.rules) {
    if (saved.rules.some((each) => each.group === group && each.text === rules)) continue;
    if (new MaText(`[${group}]\n${rules}`).groupCount > 1) {
      throw new ModelError(`Another group cannot start among the rules of [${group}]`);
    }
    const body = places.body(group);
    if (body === undefined) throw new ModelError(`There is no group ${show(group)} in the model file`);
    edits.push([body, `${/\s/.test(text[body.start - 1]) ? '' : '\n'}${rules.trimEnd()}`]);
  }
  let result = '';
  let done = 0;
  for (const [{ start, end }, fresh] of edits.sort(([one], [other]) => one.start - other.start)) {
    result += text.slice(done, Math.max(done, start)) + fresh.replace(/\r\n?|\n/g, lineEnd);
    done = end;
  }
  return { text: result + text.slice(done), ...(values !== undefined && { values }) };
}

function checkSpace({ shape, neighbours, initialValue, painted }: CellSpace): void {
  checkShape(shape);
  if (neighbours.some((offset) => offset.length !== shape.length || !offset.every(Number.isInteger))) {
    throw new ModelError(`Each neighbour must be ${shape.length} whole numbers, as the space has that many dimensions`);
  }
  if (!neighbours.some((offset) => offset.every((step) => step === 0))) {
    throw new ModelError('The neighbours must include the cell itself');
  }
  const wrong = [initialValue, ...painted.map(([, value]) => value)]
    .flat()
    .find((each) => each !== null && !Number.isFinite(each));
  if (wrong !== undefined) throw new ModelError(`A cell's value must be a finite number or null, not ${show(wrong)}`);
}

function neighbourLines(name: string, { neighbours }: CellSpace): string[] {
  const words = neighbours.map((offset) => `${name}(${offset.join()})`);
  return Array.from(
    { length: Math.ceil(words.length / NEIGHBOURS_PER_LINE) },
    (_, line) => `neighbors : ${words.slice(line * NEIGHBOURS_PER_LINE, (line + 1) * NEIGHBOURS_PER_LINE).join(' ')}`,
  );
}

/**
 * Writes the painted cells as rows, or returns undefined if rows cannot hold them exactly. CD++ reads rows as 32-bit
 * floats.
 */
function rowLines({ shape, initialValue, painted }: CellSpace): string[] | undefined {
  const isExact = (value: Paint): boolean =>
    value === null || (typeof value === 'number' && Math.fround(value) === value);
  if (shape.length !== 2 || !isExact(initialValue) || !painted.every(([, value]) => isExact(value))) return undefined;
  const rows = new Map<number, string[]>();
  for (const [[row, column], value] of painted) {
    const words = rows.get(row) ?? new Array<string>(shape[1]).fill(spellPaint(initialValue));
    words[column] = spellPaint(value);
    rows.set(row, words);
  }
  return [...rows]
    .sort(([one], [other]) => one - other)
    .map(([row, words]) =>
      words.every((word) => word.length === 1)
        ? `initialRowValue : ${row} ${words.join('')}`
        : `initialRow : ${row} ${words.join(' ')}`,
    );
}

/**
 * If an entry has a line to itself, this extends its span over the line end before it, so that deleting it leaves no
 * gap.
 */
function withItsLine(span: Span, text: string): Span {
  const before = /(\r\n?|\n)[^\S\r\n]*$/.exec(text.slice(Math.max(0, span.start - 200), span.start))?.[0] ?? '';
  const isLast = /^[^\S\r\n]*([\r\n]|$)/.test(text.slice(span.end, span.end + 200));
  return isLast ? { start: span.start - before.length, end: span.end } : span;
}
