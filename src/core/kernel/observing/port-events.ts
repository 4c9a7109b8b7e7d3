import { deepCopy } from '../../copying/deep-copy.js';
import { plainCopy } from '../../copying/plain-copy.js';
import { attempt, messageOf } from '../../errors.js';
import { splitLabel } from '../../modelling/port-list.js';
import { follow } from '../../structure/follow.js';
import type { CouplingPath } from '../../structure/message-transforms.js';
import { isAtomic, pathOf, type PortNode } from '../../structure/model-node.js';
import { PathPatterns } from '../../structure/path-patterns.js';
import type { CoupledPort, PortEvent } from './events.js';

/** An observed port of a coupled model, and the couplings that lead to it. Routes skip such ports. */
export interface Crossing {
  readonly port: CoupledPort;
  readonly couplings: CouplingPath;
}

/** The path of `wanted` may have stars, and its label may be the name of a whole array. */
export function matchesPort(wanted: CoupledPort, { path, isInput, label }: CoupledPort): boolean {
  if (wanted.isInput !== isInput || (wanted.label !== label && wanted.label !== splitLabel(label)[0])) return false;
  if (!wanted.path.includes('*') || path === '') return wanted.path === path;
  return wanted.path.split('.').length === path.split('.').length && new PathPatterns([wanted.path]).matches(path);
}

/** Follows the couplings from `start`, and returns the observed ports that a message would pass. */
export function crossingsFrom(start: PortNode, ports: readonly CoupledPort[]): Crossing[] {
  const crossings: Crossing[] = [];
  if (ports.length === 0) return crossings;
  follow(start, ({ owner, isInput, label }, couplings) => {
    if (isAtomic(owner)) return;
    const port = { path: pathOf(owner), isInput, label };
    if (ports.some((wanted) => matchesPort(wanted, port))) crossings.push({ port, couplings });
  });
  return crossings;
}

export function portEventOf({ port, couplings }: Crossing, message: unknown, time: number, step: number): PortEvent {
  const transfers = couplings.effects().flatMap(({ transfer }) => transfer ?? []);
  let value = transfers.length === 0 ? message : (attempt(() => deepCopy(message)) ?? message);
  try {
    for (const transfer of transfers) value = transfer(value);
  } catch (error) {
    // Observing must not change how a run ends.
    value = `<the transfer failed: ${messageOf(error)}>`;
  }
  return { ...port, time, step, value: plainCopy(value) };
}
