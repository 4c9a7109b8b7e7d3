// Merges similar components and ports into groups, so that a large model gives a readable graph.
import { groups } from 'd3-array';
import type { Structure } from '../../core/structure/description.js';

/** A component of a coupled model, without what is inside it. */
export interface Member extends Pick<Structure, 'path' | 'definition' | 'isAtomic' | 'atomics'> {
  readonly name: string;
  /** The number of its first atomic model, in order of creation. */
  readonly firstAtomic: number;
}

/** Replaces each number in a name with `#`, so that `node1` and `node2` count as similar. */
export function withoutNumbers(name: string): string {
  return name.replace(/\d+/g, '#');
}

/** Keys by which components count as similar, from the strictest to the loosest. */
const GROUPING_KEYS: readonly ((member: Member) => string)[] = [
  ({ definition, isAtomic, name }) => JSON.stringify([isAtomic, definition, withoutNumbers(name)]),
  ({ definition, isAtomic }) => `${isAtomic} ${definition}`,
  ({ definition, isAtomic }) => `${isAtomic} ${withoutNumbers(definition)}`,
];

/**
 * Forms at most `most` groups, by the strictest key that allows it. If no key does, the last group holds all the rest.
 */
export function groupSiblings(members: readonly Member[], most: number): Member[][] {
  let found = members.map((member) => [member]);
  for (const keyOf of GROUPING_KEYS) {
    if (found.length > most) found = groups(members, keyOf).map(([, alike]) => alike);
  }
  return found.length > most ? [...found.slice(0, most - 1), found.slice(most - 1).flat()] : found;
}

/**
 * Maps each port to the label of its node. A few ports get a node each. If there are more than `most`, each port array
 * shares a node, and if that is still too many, all ports share one.
 */
export function groupPorts(ports: readonly string[], most: number, plural: string): Map<string, string> {
  const byArray = ports.length <= most ? [] : groups(ports, (port) => port.replace(/\[\d+\]$/, ''));
  if (byArray.length > most) return new Map(ports.map((port) => [port, `${ports.length} ${plural}`]));
  const names = new Map(ports.map((port) => [port, port]));
  for (const [array, items] of byArray) {
    if (items.length > 1) for (const port of items) names.set(port, `${array}[0…${items.length - 1}]`);
  }
  return names;
}
