// Reads the group of a cell space: its shape, delay, neighbourhood, zones, ports and state variables.
import { productOf } from '../../../../native-free/columns.js';
import { checkShape } from '../../../cells/checks.js';
import { forEachInBox, MOST_CELLS, MOST_NEIGHBOURS, MOST_VALUES, type CellValue } from '../../../cells/plan.js';
import { messageOf, show } from '../../../core/errors.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import type { RuleGroup } from '../rules/compile.js';
import { word, type Group } from '../text/groups.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type Place } from '../text/source.js';
import { namedFile, readCellLines, type Grid, type ReadContext } from './data-files.js';
import { InitialValues } from './initial-values.js';
import { readEnd, readInterface, type End, type Interface } from './links.js';
import { readRulesReference, type GroupDirectory, type GroupReference } from './rule-groups.js';

const MOST_VARIABLES = 1000;
/** The largest value of a `Uint16Array`. While zones are read, it also marks the cells that have no rules yet. */
const MOST_ZONE_GROUPS = 65_535;

/** A cell space as its group describes it. */
export interface CellGroup extends Grid, Interface {
  readonly kind: 'space';
  readonly name: string;
  readonly place: Place;
  readonly isInertial: boolean;
  readonly skipsPending: boolean | undefined;
  readonly defaultDelayMs: number;
  /** The neighbourhood, as offsets from the cell. It includes the cell itself. */
  readonly offsets: readonly (readonly number[])[];
  readonly firstValues: InitialValues;
  /** The names of the neighbour ports, which are further values that a cell shows its neighbours. */
  readonly channels: readonly string[];
  /** The names of the state variables. */
  readonly variables: readonly string[];
  /** The first values of the state variables, for the cells that are not in `variablesByCell`. */
  readonly firstVariables: readonly CellValue[];
  readonly variablesByCell: ReadonlyMap<number, readonly CellValue[]>;
  readonly localRules: readonly RuleGroup[];
  /** For each cell, the index of its rules in `localRules`. It is undefined if the space has no zones. */
  readonly zones: Uint16Array | undefined;
  /**
   * The rules for input at a port of a cell. The key is the cell's index and the port's name, with a space between
   * them.
   */
  readonly portRules: ReadonlyMap<string, RuleGroup>;
}

export function readCellGroup(group: Group, directory: GroupDirectory, context: ReadContext): CellGroup {
  const { name, place } = group;
  group.single('type', (scanner) => scanner.expect(/(cell|flat)(?!\S)/y, '"cell" or "flat"'));
  const shape = readShape(group);
  const isInertial = readChoice(group, 'delay', 'inertial', ['transport'], context);
  const isWrapped = readChoice(
    group,
    'border',
    'wrapped',
    ['nowrapped', 'unwrapped', 'nonwrapped', 'notwrapped'],
    context,
  );
  const grid = { shape, isWrapped };
  const defaultDelayMs = group.single('defaultdelaytime', (scanner) =>
    scanner.peek(/\d+ *:/y) === undefined
      ? Number.parseInt(scanner.expect(/\+?\d\S*/y, 'a whole number of milliseconds'))
      : scanner.time(),
  );
  const ports = readInterface(group, context.problems);
  for (const end of ports.links.flat()) if (end.model !== undefined) cellOfEnd(end, name, shape);
  const portRules = readPortRules(group, shape, ports, directory, context);
  return {
    kind: 'space',
    name,
    place,
    isInertial,
    defaultDelayMs,
    portRules,
    skipsPending: context.skipsPending,
    ...grid,
    ...ports,
    offsets: readOffsets(group, shape.length, context),
    channels: readNames(group, 'neighborports', 'neighbor port', MOST_VALUES - 1),
    ...readZones(group, shape, directory),
    firstValues: new InitialValues(group, grid, context),
    ...readVariables(group, grid, context),
  };
}

/** The index of the cell at the end of a link. Throws if that is no cell of this space. */
function cellOfEnd({ model, cell, place }: End, space: string, shape: readonly number[]): number {
  if (model !== space || cell === undefined) {
    throw new SourceError(place, `expected the port of a cell, such as in@${space}(${shape.map(() => 0).join()})`);
  }
  if (cellAt(cell, shape) < 0) {
    throw new SourceError(place, `the ${shape.join(' × ')} space has no cell (${cell.join()})`);
  }
  return cellAt(cell, shape);
}

/** Reads the `portInTransition` entries. If a port has two, the later one counts. */
function readPortRules(
  group: Group,
  shape: readonly number[],
  { links }: Interface,
  directory: GroupDirectory,
  { problems }: ReadContext,
): Map<string, RuleGroup> {
  const keyOf = ({ cell, port }: End): string => `${cell?.join()} ${port}`;
  const linked = new Set(links.map(([, to]) => keyOf(to)));
  const entries = group.all('portintransition', (scanner) => [readEnd(scanner), readRulesReference(scanner)] as const);
  const latest = new Map(entries.map(([end]) => [keyOf(end), end]));
  const portRules = new Map<string, RuleGroup>();
  for (const [end, reference] of entries) {
    const isLinked = linked.has(keyOf(end));
    const isLatest = latest.get(keyOf(end)) === end;
    const locate = (): number => cellOfEnd(end, group.name, shape);
    const cell = isLinked ? locate() : problems.tolerate(locate);
    if (!isLinked) problems.remark(end.place, 'no link leads to this port, so its rules never run');
    if (!isLatest) problems.warn(end.place, 'this port is listed again, and its last entry counts');
    const rules = directory.rules(reference, isLinked && isLatest);
    if (cell !== undefined) portRules.set(`${cell} ${end.port}`, rules);
  }
  return portRules;
}

function readShape(group: Group): number[] {
  const shape =
    group.has('width') && !group.has('dim')
      ? ['height', 'width'].map((key) => group.single(key, (scanner) => scanner.whole()))
      : group.single('dim', (scanner) => scanner.coordinates());
  try {
    checkShape(shape);
  } catch (error) {
    group.values(group.has('dim') ? 'dim' : 'width').fail(messageOf(error));
  }
  return shape;
}

/**
 * Returns whether a key has the `special` value. Any other value means the `usual` choice, with a remark if it is
 * unknown.
 */
function readChoice(
  group: Group,
  key: string,
  special: string,
  usual: readonly string[],
  { problems }: ReadContext,
): boolean {
  const [place, choice] = group.single(key, (scanner) => [scanner.place, word(scanner)] as const);
  if (choice !== special && !usual.includes(choice)) {
    problems.remark(place, `${show(choice)} is not ${show(special)}, so it is taken as ${show(usual[0])}`);
  }
  return choice === special;
}

function readOffsets(group: Group, dimensions: number, { problems }: ReadContext): number[][] {
  const { place } = group.required('neighbors');
  const offsets = new Map<string, number[]>();
  group.all('neighbors', (scanner) => {
    scanner.take(/[^\s(]+/y);
    const at = scanner.place;
    const offset = scanner.coordinates(dimensions);
    scanner.take(',');
    if (offset.some((step) => Math.abs(step) > MOST_CELLS)) scanner.fail('this neighbor is too far away', at);
    if (offsets.has(offset.join())) {
      problems.warn(at, `the neighbor (${offset.join()}) is listed already, so it counts once`);
    }
    if (offsets.set(offset.join(), offset).size > MOST_NEIGHBOURS) {
      scanner.fail(`there are more than ${MOST_NEIGHBOURS} neighbors, which is the limit`, at);
    }
  });
  const itself = new Array<number>(dimensions).fill(0).join();
  if (!offsets.has(itself)) throw new SourceError(place, `the neighbors must include the cell itself, (${itself})`);
  return [...offsets.values()];
}

function readNames(group: Group, key: string, noun: string, most: number): string[] {
  const names = group.names(key, noun);
  if (names.length > most) group.values(key).fail(`there are ${names.length} of these; the limit is ${most}`);
  return names;
}

/** Assigns each cell its rules: those of the last zone that covers it, or else those of `localTransition`. */
function readZones(
  group: Group,
  shape: readonly number[],
  directory: GroupDirectory,
): Pick<CellGroup, 'localRules' | 'zones'> {
  const usual = group.optional('localtransition', readRulesReference);
  if (!group.has('zone')) {
    return {
      localRules: [directory.rules(usual ?? readRulesReference(group.required('localtransition')), true)],
      zones: undefined,
    };
  }
  const references: GroupReference[] = usual === undefined ? [] : [usual];
  const indexes = new Map(references.map(({ name }, index) => [name, index]));
  const zones = new Uint16Array(productOf(shape)).fill(usual === undefined ? MOST_ZONE_GROUPS : 0);
  group.all('zone', (scanner) => {
    const reference = readRulesReference(scanner);
    const index = indexes.get(reference.name) ?? references.push(reference) - 1;
    indexes.set(reference.name, index);
    if (index === MOST_ZONE_GROUPS) scanner.fail(`zones use more than ${MOST_ZONE_GROUPS} groups, which is the limit`);
    scanner.expect('{');
    while (scanner.take('}') === undefined) {
      const corner = scanner.coordinates(shape.length);
      const other = scanner.take('..') === undefined ? corner : scanner.coordinates(shape.length);
      forEachInBox(shape, corner, other, (start, end) => zones.fill(index, start, end));
      scanner.take(',');
    }
  });
  if (zones.includes(MOST_ZONE_GROUPS)) group.required('localtransition');
  const isUsed = new Uint8Array(references.length);
  for (let cell = 0; cell < zones.length; cell++) isUsed[zones[cell]] = 1;
  return { localRules: references.map((reference, index) => directory.rules(reference, isUsed[index] === 1)), zones };
}

function readVariables(
  group: Group,
  grid: Grid,
  context: ReadContext,
): Pick<CellGroup, 'variables' | 'firstVariables' | 'variablesByCell'> {
  const variables = readNames(group, 'statevariables', 'state variable', MOST_VARIABLES);
  const readAll = (scanner: Scanner): CellValue[] => variables.map(() => scanner.value());
  const given = group.optional('statevalues', readAll) ?? variables.map(() => NaN);
  const variablesByCell = new Map<number, CellValue[]>();
  group.optional('initialvariablesvalue', (scanner) =>
    readCellLines(namedFile(scanner, context.folder), grid, context, readAll, (cell, values) =>
      variablesByCell.set(cell, values),
    ),
  );
  const firstVariables = given.map((value) =>
    typeof value === 'number' ? Math.fround(value) : value.map(Math.fround),
  );
  return { variables, firstVariables, variablesByCell };
}
