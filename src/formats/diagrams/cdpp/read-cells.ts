// Reads the cell spaces of a `.ma` file for the editor. This runs on the server, since it may need files of macros and
// values.
import { productOf } from '../../../../native-free/columns.js';
import type { CellValue } from '../../../cells/plan.js';
import { ModelError, show } from '../../../core/errors.js';
import { placeOf } from '../../../core/modelling/composition/lattice.js';
import { walk } from '../../cdpp/structure/outline.js';
import { expand } from '../../cdpp/text/macros.js';
import { MACRO_USE, MOST_EDITED_CELLS, type CellSpace, type Paint } from './cell-space.js';
import type { MaFile } from './ma-file.js';
import { blankComments, MaText } from './ma-text.js';

export function cellSpaceNames(file: MaFile): string[] {
  return [...walk(file.top)].flatMap(({ outline }) => (outline.kind === 'space' ? outline.name : []));
}

export function readCellSpace(file: MaFile, name: string): CellSpace {
  const space = file.leaf(name);
  if (space.kind !== 'space') throw new ModelError(`${show(name)} is no cell space`);
  const { shape, isWrapped, isInertial, offsets, channels, variables, firstValues } = space;
  const count = productOf(shape);
  if (count > MOST_EDITED_CELLS) {
    throw new ModelError(`${show(name)} has ${count} cells; the limit for editing is ${MOST_EDITED_CELLS}`);
  }
  const initialValue = paintOf(file.initialValueOf(name));
  const painted: [number[], Paint][] = [];
  for (let cell = 0; cell < count; cell++) {
    const value = paintOf(firstValues.at(cell));
    if (value !== initialValue && JSON.stringify(value) !== JSON.stringify(initialValue)) {
      painted.push([placeOf(cell, shape), value]);
    }
  }
  const { text } = file.source;
  const places = new MaText(text);
  const rules = file.ruleGroupsOf(name).flatMap((group) => {
    const body = places.body(group);
    return body === undefined ? [] : { group, text: text.slice(body.start, body.end) };
  });
  const vocabulary = { channels, variables, macros: macrosOf(file) };
  return { name, shape, isWrapped, isInertial, neighbours: offsets, initialValue, painted, rules, vocabulary };
}

/** The name and the expanded text of each macro that the file uses. */
function macrosOf({ source, folder }: MaFile): [string, string][] {
  const includes = (source.text.match(/^[^\S\n]*#include[^\S\n]*\([^)\n]*\)/gim) ?? []).join('\n');
  const names = new Set(Array.from(blankComments(source.text).matchAll(MACRO_USE), ([, name]) => name.trim()));
  return Array.from(names, (name) => [
    name,
    expand({ ...source, text: `${includes}\n#macro(${name})` }, folder).text.trim(),
  ]);
}

function paintOf(value: CellValue): Paint {
  const plain = (number: number): number | null => (Number.isNaN(number) ? null : number);
  return typeof value === 'number' ? plain(value) : value.map(plain);
}
