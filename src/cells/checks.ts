// Checks the options of `cellSpace`, and expands a named neighbourhood into its offsets.
import { productOf } from '../../native-free/columns.js';
import { ModelError, show } from '../core/errors.js';
import { cellAt } from '../core/modelling/composition/lattice.js';
import { Port } from '../core/modelling/ports.js';
import { findUnknownOption, isRecord } from '../core/names.js';
import { MOST_CELLS, MOST_DIMENSIONS, MOST_NEIGHBOURS, MOST_VALUES } from './plan.js';
import type { AnySpec, Place } from './spec.js';

const OPTIONS = [
  'name',
  'shape',
  'neighbours',
  'radius',
  'wrapped',
  'delay',
  'quantum',
  'values',
  'state',
  'inputs',
  'outputs',
  'init',
  'rule',
  'zones',
  'onInput',
];
/** A value cannot have one of these names, because `cell` has such a member. */
const MEMBERS = ['next', 'state', 'time', 'coordinate', 'send'];
const MOST_ZONES = 65_535;

function check(isValid: boolean, name: string, expected: string, value: unknown): void {
  if (!isValid) {
    throw new ModelError(
      `${name} must be ${expected}, not ${Array.isArray(value) ? `[${value.slice(0, 20).map(show).join(', ')}]` : show(value)}`,
    );
  }
}

/** Throws unless `shape` lists the sizes of a space that is within the limits. */
export function checkShape(shape: readonly number[]): void {
  const isShape =
    Array.isArray(shape) &&
    shape.length >= 1 &&
    shape.length <= MOST_DIMENSIONS &&
    shape.every((size) => Number.isInteger(size) && size >= 1);
  check(isShape, 'the shape', `1 to ${MOST_DIMENSIONS} whole numbers from 1`, shape);
  const cells = productOf(shape);
  if (cells > MOST_CELLS) throw new ModelError(`the space has ${cells} cells; the limit is ${MOST_CELLS}`);
}

export function checkSpec(spec: AnySpec): void {
  const mistake = findUnknownOption(spec, OPTIONS);
  if (mistake !== undefined) throw new ModelError(mistake);
  const {
    shape,
    wrapped = false,
    delay = 'transport',
    quantum = 0,
    values,
    state = {},
    zones = [],
    inputs = {},
    outputs = {},
  } = spec;
  checkShape(shape);
  check(typeof wrapped === 'boolean', 'wrapped', 'true or false', wrapped);
  check(delay === 'transport' || delay === 'inertial', 'delay', '"transport" or "inertial"', delay);
  check(typeof quantum === 'number' && quantum >= 0, 'quantum', 'a number >= 0', quantum);
  const count = isRecord(values) ? Object.keys(values).length : 0;
  check(count >= 1 && count <= MOST_VALUES, 'values', `an object of 1 to ${MOST_VALUES} numbers`, values);
  for (const [name, value] of Object.entries(values)) {
    check(typeof value === 'number', `the value ${show(name)}`, 'a number', value);
    if (MEMBERS.includes(name)) throw new ModelError(`the name ${show(name)} cannot be used for a value`);
  }
  for (const [name, given] of Object.entries({ state, inputs, outputs })) {
    check(isRecord(given), name, 'an object', given);
  }
  check(typeof spec.rule === 'function', 'rule', 'a function', spec.rule);
  check(spec.init === undefined || typeof spec.init === 'function', 'init', 'a function', spec.init);
  check(
    typeof spec.onInput === 'function' || Object.keys(inputs).length === 0,
    'with inputs, onInput',
    'a function',
    spec.onInput,
  );
  const checkPlace = (name: string, place: Place): void =>
    check(
      Array.isArray(place) && cellAt(place as Place, shape) >= 0,
      name,
      `a cell of the ${shape.join(' × ')} space`,
      place,
    );
  check(zones instanceof Array && zones.length < MOST_ZONES, 'zones', `a list of under ${MOST_ZONES}`, zones);
  zones.forEach((zone, index) => {
    check(typeof zone?.rule === 'function', `the rule of zone ${index}`, 'a function', zone?.rule);
    const zoneMistake = findUnknownOption(zone, ['from', 'to', 'rule']);
    if (zoneMistake !== undefined) throw new ModelError(`zone ${index}: ${zoneMistake}`);
    for (const corner of [zone.from, zone.to ?? zone.from]) checkPlace(`a corner of zone ${index}`, corner);
  });
  for (const [name, entry] of [...Object.entries(inputs), ...Object.entries(outputs)]) {
    check(
      entry?.port instanceof Port && entry.cells instanceof Array,
      `the port ${show(name)}`,
      'like { port: port.number(), cells: [[0, 0]] }',
      entry,
    );
    for (const place of entry.cells) checkPlace(`each cell of the port ${show(name)}`, place);
  }
}

/** Checks the neighbourhood, and returns the offset of each neighbour. */
export function offsetsOf({ shape, neighbours = 'moore', radius }: AnySpec): readonly Place[] {
  if (neighbours === 'moore' || neighbours === 'vonNeumann') {
    return namedOffsets(shape.length, radius ?? 1, neighbours === 'moore');
  }
  check(
    neighbours instanceof Array && neighbours.length <= MOST_NEIGHBOURS,
    'neighbours',
    `"moore", "vonNeumann" or a list of up to ${MOST_NEIGHBOURS} offsets`,
    neighbours,
  );
  check(radius === undefined, 'with a list of neighbours, radius', 'left out', radius);
  for (const offset of neighbours) {
    const fits =
      offset instanceof Array &&
      offset.length === shape.length &&
      offset.every((step) => Number.isInteger(step) && Math.abs(step) <= MOST_CELLS);
    check(fits, 'an offset', `${shape.length} whole numbers`, offset);
  }
  check(
    new Set(neighbours.map(String)).size === neighbours.length,
    'neighbours',
    'different from each other',
    neighbours.map(String),
  );
  return neighbours;
}

/**
 * Lists a Moore neighbourhood if `isBox`, and otherwise a von Neumann one, with the last coordinate running fastest.
 */
function namedOffsets(dimensions: number, radius: number, isBox: boolean): Place[] {
  check(Number.isInteger(radius) && radius >= 1, 'radius', 'a whole number from 1', radius);
  const offsets: Place[] = [];
  const extend = (offset: Place, reach: number): void => {
    if (offsets.length > MOST_NEIGHBOURS) {
      throw new ModelError(`that makes more than ${MOST_NEIGHBOURS} neighbours, which is the limit`);
    }
    if (offset.length === dimensions) return void (offset.some((step) => step !== 0) && offsets.push(offset));
    for (let step = 0 - reach; step <= reach; step++) extend([...offset, step], isBox ? reach : reach - Math.abs(step));
  };
  extend([], radius);
  return offsets;
}
