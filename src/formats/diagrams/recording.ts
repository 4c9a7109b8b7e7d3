// The interface of a model in code is kept in the document, so that opening a diagram loads no code.
import { show } from '../../core/errors.js';
import { Atomic } from '../../core/modelling/atomic.js';
import type { Definition } from '../../core/modelling/definition.js';
import type { PortList } from '../../core/modelling/port-list.js';
import { hint } from '../../core/names.js';
import type { Recorded } from './document.js';

export type Recording = Readonly<Record<'params' | 'inputs' | 'outputs', Recorded[]>>;

/** Types are gone at run time, so all but numbers, booleans and strings are `unknown`. Port arrays are left out. */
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

/** How a recorded interface differs from the real one, if it does. It may say more of a type, and leave things out. */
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
