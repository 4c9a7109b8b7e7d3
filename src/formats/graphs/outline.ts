import { UsageError } from '../../core/errors.js';
import type { Structure } from '../../core/structure/description.js';
import { groupPorts, groupSiblings, type Member } from './grouping.js';

/** Unless the user gives a depth, levels are opened for as long as the picture stays within these limits. */
const READABLE = { nodes: 60, depth: 4 };
const MOST_NODES = 20_000;

/** A model whose structure can be read one level at a time, such as a simulation. */
export interface Walkable {
  structureOf(path: string): Structure;
}

/** The part of a model to show, and in how much detail. */
export interface Zoom {
  readonly path: string;
  readonly depth?: number;
  /** If a coupled model has more components, inputs or outputs than this, they are grouped. */
  readonly groupAbove: number;
}

/** One component, or a group of similar components. It has an `inside` if it is drawn opened. */
export interface Box {
  readonly members: readonly Member[];
  inside?: Inside;
}

/** The content of an opened coupled model. `inputs` and `outputs` map each port to the label of its node. */
export interface Inside {
  readonly boxes: readonly Box[];
  readonly inputs: ReadonlyMap<string, string>;
  readonly outputs: ReadonlyMap<string, string>;
  readonly couplings: Structure['couplings'];
}

/**
 * Decides which components are shown, grouped and opened. It works breadth first, and reads only the levels that it may
 * open.
 */
export function outline(model: Walkable, { path, depth, groupAbove }: Zoom): Box {
  const top = model.structureOf(path);
  const root: Box = { members: [memberOf(top, top.path || top.definition, firstAtomicOf(model, top.path))] };
  let nodes = 0;
  let closed = [root];
  for (let level = 0; level < (depth ?? READABLE.depth); level++) {
    closed = closed.filter(({ members }) => members.length === 1 && !members[0].isAtomic);
    const insides: Inside[] = [];
    for (const { members } of closed) {
      const inside = open(model, members[0], groupAbove);
      nodes += inside.boxes.length + new Set(inside.inputs.values()).size + new Set(inside.outputs.values()).size;
      // A level is opened whole or not at all, so that siblings look alike.
      if (depth === undefined && level > 0 && nodes > READABLE.nodes) return root;
      if (nodes > MOST_NODES) {
        throw new UsageError(`The graph has more than ${MOST_NODES} nodes. Lower --depth or --group-above`);
      }
      insides.push(inside);
    }
    closed.forEach((box, index) => (box.inside = insides[index]));
    closed = insides.flatMap(({ boxes }) => boxes);
  }
  return root;
}

function open(model: Walkable, { path, firstAtomic }: Member, groupAbove: number): Inside {
  const { components, inputs, outputs, couplings } = model.structureOf(path);
  return {
    boxes: groupSiblings(membersOf(model, path, components, firstAtomic), groupAbove).map((members) => ({ members })),
    inputs: groupPorts(inputs, groupAbove, 'inputs'),
    outputs: groupPorts(outputs, groupAbove, 'outputs'),
    couplings,
  };
}

function membersOf(model: Walkable, parent: string, names: readonly string[], firstAtomic: number): Member[] {
  return names.map((name) => {
    const member = memberOf(model.structureOf(parent === '' ? name : `${parent}.${name}`), name, firstAtomic);
    firstAtomic += member.atomics;
    return member;
  });
}

function memberOf({ path, definition, isAtomic, atomics }: Structure, name: string, firstAtomic: number): Member {
  return { path, definition, isAtomic, atomics, name, firstAtomic };
}

/** The number, in order of creation, of the first atomic model under a path. */
function firstAtomicOf(model: Walkable, path: string): number {
  let parent = '';
  let first = 0;
  for (const name of path === '' ? [] : path.split('.')) {
    const { components, isAtomic } = model.structureOf(parent);
    // If the root is atomic, the path is just its name.
    if (isAtomic) break;
    const member = membersOf(model, parent, components.slice(0, components.indexOf(name) + 1), first).at(-1) as Member;
    parent = member.path;
    first = member.firstAtomic;
  }
  return first;
}
