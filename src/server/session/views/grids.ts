// Finds the parts of a model that a cell view can show, and reads their values. Those are cell spaces, and coupled
// models whose components are named like cells.
import { bytesOf } from '../../../../native-free/bytes.js';
import { productOf } from '../../../../native-free/columns.js';
import type { Atomic } from '../../../core/modelling/atomic.js';
import type { Lattice } from '../../../core/modelling/composition/lattice.js';
import { fieldType } from '../../../core/modelling/fields.js';
import { isAtomic, pathOf, type ModelNode } from '../../../core/structure/model-node.js';
import type { ColumnQuery } from '../../../simulation/observing/state-query.js';
import type { Channel, Grid, Scenes } from '../../shared/protocol.js';
import { UNDEFINED_BYTE } from '../../shared/wire.js';
import type { SimulationDriver } from '../driver.js';

/** The values of larger grids are sent in single precision. */
const MAX_EXACT_CELLS = 1 << 14;
const MAX_GRIDS = 64;
/** At most this many items of a tuple become channels. */
const MAX_ITEMS = 32;
/** Matches the fields that a cell space uses to time its cells. They are not shown. */
const BOOKKEEPING = /^(dueAt|dueValues|hasEmitted|unmatchedAt|input .*)$/;
const CELL_NAME = /^(.*?)((?:_\d+){2,})$/;

/** A grid, and the means to read it. */
export interface GridSource {
  readonly grid: Grid;
  /** Reads one channel in row-major order, with NaN for undefined. The next call may overwrite the result. */
  read(channel: number): Promise<Float64Array>;
}

/** Searches the structure breadth first. A dynamic structure has no grids, since its cells could come and go. */
export async function findGrids(driver: SimulationDriver): Promise<GridSource[]> {
  const sources: GridSource[] = [];
  const nodes = driver.isDynamic ? [] : [driver.root];
  // The loop also visits the nodes that it adds.
  for (const node of nodes) {
    const { lattice } = node.definition;
    const source = lattice === undefined ? namedGrid(driver, node) : await spaceGrid(driver, node, lattice);
    if (source !== undefined && sources.push(source) === MAX_GRIDS) break;
    if (lattice === undefined) for (const child of node.children()) if (!isAtomic(child)) nodes.push(child);
  }
  return sources;
}

/** The grid of a cell space. Its rows run across, as CD++ draws them. Each item of a tuple is a channel. */
async function spaceGrid(
  driver: SimulationDriver,
  node: ModelNode,
  { shape, cells, sharedFields }: Lattice,
): Promise<GridSource> {
  const [first] = node.children();
  const models = new Int32Array(cells).map((_, cell) => first.model + cell);
  const { fields } = first.definition as Atomic;
  // Cells emit their initial values in the first step. Until then, those values are in the fields for the next value.
  const firstOf = (field: string): string => {
    const index = fields.findIndex(({ name }) => name === field);
    return index < sharedFields ? fields[sharedFields + index].name : field;
  };
  const shown: (Channel & Omit<ColumnQuery, 'models'>)[] = [];
  for (const [index, { name: field, storage }] of fields.entries()) {
    if (index >= sharedFields && (index < 2 * sharedFields || BOOKKEEPING.test(field))) continue;
    shown.push(...channelsOf([fields[index]]).map((channel) => ({ ...channel, field })));
    // A CD++ model with tuples keeps its values and its state variables as objects.
    if (fieldType(storage).savedAs !== 'values' || (index >= sharedFields && !field.startsWith('$'))) continue;
    const lengths = await driver.readColumn({ models, field: firstOf(field), member: 'length' });
    const items = Math.min(
      MAX_ITEMS,
      lengths.reduce((most, length) => (length > most ? length : most), 1),
    );
    for (let item = 0; item < items; item++) {
      shown.push({
        name: items === 1 ? field : `${field}[${item}]`,
        field,
        member: item === 0 ? undefined : String(item),
      });
    }
  }
  const channels = shown.map(({ name, choices }) => ({ name, choices }));
  return {
    grid: { ...namesOf(node, 'cell'), shape, across: 1, channels },
    async read(channel) {
      const { field, member } = shown[channel];
      const hasBegun = driver.time > 0 || (await driver.transitions()) > 0;
      return driver.readColumn({ models, field: hasBegun ? field : firstOf(field), member });
    },
  };
}

/**
 * A coupled model counts as a grid if most of it is atomic models of one kind, named like `cell_3_7`, that fill a box.
 */
function namedGrid(driver: SimulationDriver, node: ModelNode): GridSource | undefined {
  const found: number[] = [];
  const shape: number[] = [];
  let first: { stem: string; definition: ModelNode['definition']; dimensions: number } | undefined;
  for (const child of node.children()) {
    const [, stem, tail] = (isAtomic(child) ? CELL_NAME.exec(child.name) : null) ?? [];
    if (tail === undefined) continue;
    const coordinates = tail.slice(1).split('_').map(Number);
    first ??= { stem, definition: child.definition, dimensions: coordinates.length };
    if (stem !== first.stem || child.definition !== first.definition || coordinates.length !== first.dimensions) {
      continue;
    }
    coordinates.forEach((coordinate, axis) => (shape[axis] = Math.max(shape[axis] ?? 0, coordinate + 1)));
    found.push(child.model, ...coordinates);
  }
  const count = found.length / (shape.length + 1);
  if (first === undefined || count < 4 || 2 * count <= node.atomics || count !== productOf(shape)) {
    return;
  }
  const models = new Int32Array(count).fill(-1);
  for (let at = 0; at < found.length; at += shape.length + 1) {
    models[shape.reduce((index, size, axis) => index * size + found[at + 1 + axis], 0)] = found[at];
  }
  const channels = channelsOf((first.definition as Atomic).fields);
  if (channels.length === 0 || models.includes(-1)) return undefined;
  return {
    grid: { ...namesOf(node, first.stem), shape, across: 0, channels },
    read: (channel) => driver.readColumn({ models, field: channels[channel].name }),
  };
}

function namesOf(node: ModelNode, stem: string): Pick<Grid, 'name' | 'stem'> {
  const path = pathOf(node);
  return { name: path || node.definition.name, stem: path === '' ? stem : `${path}.${stem}` };
}

/** Makes a channel of each field that has numbers or choices. Numbers come first, since they show more. */
function channelsOf(fields: Atomic['fields']): Channel[] {
  const channels = fields.flatMap(({ name, storage }): Channel[] => {
    const { shape, savedAs, legend } = fieldType(storage);
    if (shape === undefined || savedAs === 'values') return [];
    return [legend === undefined ? { name } : { name, choices: legend }];
  });
  return channels.sort((one, other) => +('choices' in one) - +('choices' in other));
}

let singles = new Float32Array(0);

/** Packs values as bytes if they all fit, and otherwise as floats. The next call may overwrite the result. */
export function packCells(values: Float64Array): Scenes['cells'] {
  const bytes = new Uint8Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    bytes[index] = Number.isNaN(value) ? UNDEFINED_BYTE : value;
    if (Number.isNaN(value) || (bytes[index] === value && value !== UNDEFINED_BYTE)) continue;
    if (values.length <= MAX_EXACT_CELLS) return { bytesPerValue: 8, values: bytesOf(values) };
    if (singles.length < values.length) singles = new Float32Array(values.length);
    singles.set(values);
    return { bytesPerValue: 4, values: bytesOf(singles.subarray(0, values.length)) };
  }
  return { bytesPerValue: 1, values: bytes };
}
