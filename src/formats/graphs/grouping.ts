import { groups } from 'd3-array';
import type { Structure } from '../../core/structure/description.js';

/** A component, without its insides. */
export interface Member extends Pick<Structure, 'path' | 'definition' | 'isAtomic' | 'atomics'> {
  readonly name: string;
  /** The number of its first atomic model, in order of creation. */
  readonly firstAtomic: number;
}

export function withoutNumbers(name: string): string {
  return name.replace(/\d+/g, '#');
}

/** Ever coarser ideas of being alike. */
const GROUPING_KEYS: readonly ((member: Member) => string)[] = [
  ({ definition, isAtomic, name }) => JSON.stringify([isAtomic, definition, withoutNumbers(name)]),
  ({ definition, isAtomic }) => `${isAtomic} ${definition}`,
  ({ definition, isAtomic }) => `${isAtomic} ${withoutNumbers(definition)}`,
];

/** At most `most` groups, by the finest likeness that allows it. Failing that, the last group holds the rest. */
export function groupSiblings(members: readonly Member[], most: number): Member[][] {
  let found = members.map((member) => [member]);
  for (const keyOf of GROUPING_KEYS) {
    if (found.length > most) found = groups(members, keyOf).map(([, alike]) => alike);
  }
  return found.length > most ? [...found.slice(0, most - 1), found.slice(most - 1).flat()] : found;
}

/** By port, the name of its node: its own if there are few, or else its array's, or else one for all. */
export function groupPorts(ports: readonly string[], most: number, plural: string): Map<string, string> {
  const byArray = ports.length <= most ? [] : groups(ports, (port) => port.replace(/\[\d+\]$/, ''));
  if (byArray.length > most) return new Map(ports.map((port) => [port, `${ports.length} ${plural}`]));
  const names = new Map(ports.map((port) => [port, port]));
  for (const [array, items] of byArray) {
    if (items.length > 1) for (const port of items) names.set(port, `${array}[0…${items.length - 1}]`);
  }
  return names;
}
