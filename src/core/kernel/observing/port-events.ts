import { deepCopy } from '../../copying/deep-copy.js';
import { plainCopy } from '../../copying/plain-copy.js';
import { attempt, messageOf } from '../../errors.js';
import { splitLabel } from '../../modelling/port-list.js';
import { follow } from '../../structure/follow.js';
import type { CouplingPath } from '../../structure/message-transforms.js';
import { isAtomic, pathOf, type PortNode } from '../../structure/model-node.js';
import { PathPatterns } from '../../structure/path-patterns.js';
import type { CoupledPort, PortEvent } from './events.js';

/** A watched junction, and how a message gets there. Routes skip the ports of coupled models, so this retraces them. */
export interface Crossing {
  readonly junction: CoupledPort;
  readonly journey: CouplingPath;
}

/** The path of `wanted` may have stars, and its label may be the name of a whole array. */
export function matchesPort(wanted: CoupledPort, { path, isInput, label }: CoupledPort): boolean {
  if (wanted.isInput !== isInput || (wanted.label !== label && wanted.label !== splitLabel(label)[0])) return false;
  if (!wanted.path.includes('*') || path === '') return wanted.path === path;
  return wanted.path.split('.').length === path.split('.').length && new PathPatterns([wanted.path]).matches(path);
}

export function crossingsFrom(start: PortNode, junctions: readonly CoupledPort[]): Crossing[] {
  const crossings: Crossing[] = [];
  if (junctions.length === 0) return crossings;
  follow(start, ({ owner: part, isInput, label }, journey) => {
    if (isAtomic(part)) return;
    const junction = { path: pathOf(part), isInput, label };
    if (junctions.some((wanted) => matchesPort(wanted, junction))) crossings.push({ junction, journey });
  });
  return crossings;
}

export function portEventOf({ junction, journey }: Crossing, message: unknown, time: number, step: number): PortEvent {
  const transfers = journey.effects().flatMap(({ transfer }) => transfer ?? []);
  let value = transfers.length === 0 ? message : (attempt(() => deepCopy(message)) ?? message);
  try {
    for (const transfer of transfers) value = transfer(value);
  } catch (error) {
    // Looking on must not change how a run ends.
    value = `<the transfer failed: ${messageOf(error)}>`;
  }
  return { ...junction, time, step, value: plainCopy(value) };
}
