// Answers questions about the model's structure a page at a time, since one level may have a million components.
import { isShown } from '../../../core/modelling/fields.js';
import {
  descend,
  findNode,
  isAtomic,
  pathOf,
  type ModelNode,
  type PortNode,
} from '../../../core/structure/model-node.js';
import type { Answers, Box, Level } from '../../shared/protocol.js';

const MAX_PORTS = 500;
const MAX_COUPLINGS = 2000;
const MAX_MATCHES = 100;

/** Describes the model at `path`, with `count` of its components from `offset` on, and the couplings between those. */
export function levelOf(root: ModelNode, path: string, offset: number, count: number): Level {
  const node = findNode(root, path);
  const shown: ModelNode[] = [];
  let total = 0;
  for (const child of node.children()) if (total++ >= offset && shown.length < count) shown.push(child);
  const places = new Map(shown.map(({ name }, place) => [name, place]));
  const couplings: Level['couplings'][0][] = [];
  let otherCouplings = 0;
  const addCouplings = (from: number, start: PortNode): void => {
    for (const [end] of start.links()) {
      const to = end.isInput ? places.get(end.owner.name) : -1;
      if (to === undefined || couplings.length >= MAX_COUPLINGS) otherCouplings++;
      else couplings.push([from, start.label, to, end.label]);
    }
  };
  if (count > 0) for (const port of node.portNodes(true)) addCouplings(-1, port);
  shown.forEach((child, place) => child.portNodes(false).forEach((port) => addCouplings(place, port)));
  const { definition } = node;
  const fields = 'fields' in definition ? definition.fields.filter(isShown) : [];
  return {
    ...boxOf(node, positionOf(node)),
    fields: fields.map(({ name }) => name),
    components: shown.map((child, place) => boxOf(child, offset + place)),
    total,
    couplings,
    otherCouplings,
  };
}

/**
 * Finds the models whose name or definition contains the text, ignoring case. A text with a dot is matched against
 * paths.
 */
export function search(root: ModelNode, text: string): Answers['search'] {
  const wanted = text.toLowerCase();
  const matches: Box[] = [];
  const counts = new Map<ModelNode | undefined, number>();
  for (const node of descend<ModelNode>(root)) {
    const position = counts.get(node.parent) ?? 0;
    counts.set(node.parent, position + 1);
    if (node === root) continue;
    const subject = wanted.includes('.') ? pathOf(node) : node.name;
    if (!subject.toLowerCase().includes(wanted) && !node.definition.name.toLowerCase().includes(wanted)) continue;
    if (matches.length === MAX_MATCHES) return { matches, isCut: true };
    matches.push(boxOf(node, position));
  }
  return { matches, isCut: false };
}

function positionOf({ parent, name }: ModelNode): number {
  let position = 0;
  for (const sibling of parent?.children() ?? []) {
    if (sibling.name === name) break;
    position++;
  }
  return position;
}

function boxOf(node: ModelNode, position: number): Box {
  const [inputs, outputs] = [true, false].map((isInput) =>
    node
      .portNodes(isInput)
      .slice(0, MAX_PORTS)
      .map(({ label }) => label),
  );
  const { name, definition, atomics } = node;
  return {
    path: pathOf(node),
    name: name || definition.name,
    definition: definition.name,
    isAtomic: isAtomic(node),
    atomics,
    position,
    inputs,
    outputs,
  };
}
