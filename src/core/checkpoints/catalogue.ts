import { Atomic } from '../modelling/atomic.js';
import { Composition } from '../modelling/composition/composition.js';
import type { Params } from '../modelling/port-list.js';

/** Lists each definition that a model starts with or says that it uses. The order depends on the model alone. */
export function definitionsIn(root: Composition): (Atomic | Composition)[] {
  const found = new Set<Atomic | Composition>([root]);
  // The loop also visits the definitions that it adds.
  for (const definition of found) {
    if (definition instanceof Atomic) continue;
    for (const { part } of definition.batches) found.add(part);
    for (const used of definition.uses) {
      if (used instanceof Atomic || used instanceof Composition) found.add(used as Atomic);
    }
  }
  return [...found];
}

/**
 * Names the parts of a model that a checkpoint cannot hold and must refer to: its definitions, and the functions and
 * objects in them. A name says where the part stands, so it is still found after other code of the model has changed.
 */
export function catalogueOf(root: Composition): Map<string, unknown> {
  const found = new Map<string, unknown>();
  const counts = new Map<string, number>();
  const add = (name: string, item: unknown): string => {
    if (Object(item) !== item) return name;
    const count = (counts.get(name) ?? 0) + 1;
    const unique = count === 1 ? name : `${name} (${count})`;
    counts.set(name, count);
    found.set(unique, item);
    return unique;
  };
  for (const definition of definitionsIn(root)) {
    const owner = add(`the definition ${JSON.stringify(definition.name)}`, definition);
    const addParams = (params: Params, of: string): void =>
      Object.entries(params).forEach(([name, value]) => add(`the parameter ${name} of ${of}`, value));
    for (const { name, port } of [...definition.inputs.entries, ...definition.outputs.entries]) {
      add(`the copy function of ${name} in ${owner}`, port.copy);
    }
    if (definition instanceof Atomic) {
      addParams(definition.defaults, owner);
      continue;
    }
    for (const used of definition.uses) {
      if (typeof used === 'function') add(`the function ${JSON.stringify(used.name)} in the uses of ${owner}`, used);
    }
    for (const { params, firstPosition } of definition.batches) {
      addParams(params, `${definition.nameAt(firstPosition)} in ${owner}`);
    }
    for (const [at, { transfer }] of definition.effects) {
      add(`the transfer function of coupling ${at / 2 + 1} in ${owner}`, transfer);
    }
  }
  return found;
}
