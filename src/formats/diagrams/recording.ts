// A diagram records the interface of each component that is written in code, so that opening the diagram runs no code.
// When a run starts, the recorded interface is compared with the real one.
import { show } from '../../core/errors.js';
import { Atomic } from '../../core/modelling/atomic.js';
import type { Definition } from '../../core/modelling/definition.js';
import type { PortList } from '../../core/modelling/port-list.js';
import { hint } from '../../core/names.js';
import type { Recorded } from './document.js';

export type Recording = Readonly<Record<'params' | 'inputs' | 'outputs', Recorded[]>>;

/**
 * Reads the interface of a definition. TypeScript's types are gone at run time, so everything but numbers, booleans and
 * strings is `unknown`. Port arrays are left out.
 */
export function recordInterface(definition: Definition): Recording {
  const part = definition instanceof Atomic ? definition : definition.composition;
  const ports = ({ entries }: PortList): Recorded[] =>
    entries.filter(({ isArray }) => !isArray).map(({ name, port }) => ({ name, type: port.type.typeName }));
  const params = Object.entries(part instanceof Atomic ? part.defaults : {}).map(([name, value]) => ({
    name,
    type: ['number', 'boolean', 'string'].includes(typeof value) ? typeof value : 'unknown',
  }));
  return { params, inputs: ports(part.inputs), outputs: ports(part.outputs) };
}

/**
 * Says how a recorded interface differs from the real one, if it does. It may give more exact types, and may leave
 * things out.
 */
export function findDrift(
  recorded: Partial<Recording>,
  definition: Definition,
  comparesTypes: boolean,
): string | undefined {
  const real = recordInterface(definition);
  for (const [side, what] of [
    ['params', 'parameter'],
    ['inputs', 'input'],
    ['outputs', 'output'],
  ] as const) {
    const types = new Map(real[side].map(({ name, type }) => [name, type]));
    for (const { name, type } of recorded[side] ?? []) {
      const own = types.get(name);
      if (own === undefined) return `it has no ${what} ${show(name)}. ${hint(name, types.keys())}`;
      if (comparesTypes && own !== 'unknown' && own !== type.trim()) {
        return `its ${what} ${show(name)} is a ${own}, not ${type}`;
      }
    }
  }
  return undefined;
}
