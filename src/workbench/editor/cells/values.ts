// Parses the shapes, neighbours and values that the user types. Each parser throws an error that says what it expected.
import { productOf } from '../../../../native-free/columns.js';
import { checkShape } from '../../../cells/checks.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import {
  MOST_EDITED_CELLS,
  spellPaint,
  type CellSpace,
  type Paint,
} from '../../../formats/diagrams/cdpp/cell-space.js';
import { readNumber } from '../../ui/format.js';

type Coordinates = readonly number[];

export function readPaint(text: string): Paint {
  const one = (word: string): number | null => {
    if (word.trim() === '?') return null;
    if (Number.isFinite(readNumber(word))) return readNumber(word);
    throw new Error('Expected a number, ? for undefined, or a tuple such as [1, 0]');
  };
  const tuple = /^\s*\[(.*)\]\s*$/.exec(text)?.[1];
  return tuple === undefined ? one(text) : tuple.split(',').map(one);
}

/**
 * Gives a space the shape that was typed. Cells and neighbours keep their remaining coordinates, and get 0 for new
 * ones.
 */
export function reshaped(space: CellSpace, text: string): CellSpace {
  const shape = text
    .split(/[\s,x×()]+/)
    .filter((word) => word !== '')
    .map(readNumber);
  checkShape(shape);
  if (productOf(shape) > MOST_EDITED_CELLS) {
    throw new Error(`The limit for editing is ${MOST_EDITED_CELLS} cells`);
  }
  const fitted = (place: Coordinates): Coordinates[] =>
    place.slice(shape.length).some((at) => at !== 0) ? [] : [shape.map((_, axis) => place[axis] ?? 0)];
  return {
    ...space,
    shape,
    neighbours: space.neighbours.flatMap(fitted),
    painted: space.painted.flatMap(([cell, value]) =>
      fitted(cell)
        .filter((place) => cellAt(place, shape) >= 0)
        .map((place) => [place, value] as const),
    ),
  };
}

export function readNeighbours(text: string, dimensions: number): Coordinates[] {
  const offsets = Array.from(text.matchAll(/\(([^()]*)\)/g), ([, inside]) => inside.split(',').map(readNumber));
  if (
    /\S/.test(text.replace(/\([^()]*\)/g, '')) ||
    offsets.some((offset) => offset.length !== dimensions || !offset.every(Number.isInteger))
  ) {
    throw new Error(`Expected offsets of ${dimensions} whole numbers, such as (${Array(dimensions).fill(0).join()})`);
  }
  if (!offsets.some((offset) => offset.every((step) => step === 0))) {
    throw new Error('The neighbours must include the cell itself');
  }
  return [...new Map(offsets.map((offset) => [offset.join(), offset])).values()];
}

/** The offsets of the Moore neighbourhood, or with `isCross` those of the von Neumann neighbourhood. */
export function neighbourhoodOf(dimensions: number, isCross: boolean): Coordinates[] {
  let offsets: Coordinates[] = [[]];
  for (let axis = 0; axis < dimensions; axis++) {
    offsets = offsets.flatMap((start) =>
      (isCross && start.some((step) => step !== 0) ? [0] : [-1, 0, 1]).map((step) => [...start, step]),
    );
  }
  return offsets;
}

/** Paints cells with a value. The painted cells stay in the order of a file, so that equal spaces compare equal. */
export function withPaint(space: CellSpace, cells: readonly Coordinates[], value: Paint): CellSpace {
  const { shape, painted, initialValue } = space;
  const strokes = new Map(cells.map((cell) => [cellAt(cell, shape), cell]));
  const others = painted.filter(([cell]) => !strokes.has(cellAt(cell, shape)));
  if (spellPaint(value) === spellPaint(initialValue)) {
    return others.length === painted.length ? space : { ...space, painted: others };
  }
  const kept = painted.filter(
    ([cell, old]) => strokes.has(cellAt(cell, shape)) && spellPaint(old) === spellPaint(value),
  );
  if (kept.length === strokes.size) return space;
  const all = [...others, ...Array.from(strokes.values(), (cell) => [cell, value] as const)];
  return { ...space, painted: all.sort(([one], [other]) => cellAt(one, shape) - cellAt(other, shape)) };
}
