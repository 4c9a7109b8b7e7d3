import { Atomic } from '../model/atomic.js';
import { Composition } from '../model/composition.js';

/** Every definition that a model starts with or says that it uses, once, in an order that depends on the model alone. */
export function definitionsIn(root: Composition): (Atomic | Composition)[] {
  const found = new Set<Atomic | Composition>([root]);
  // The loop also visits those that it adds.
  for (const definition of found) {
    if (definition instanceof Atomic) continue;
    for (const { part } of definition.batches) found.add(part);
    for (const used of definition.uses) {
      if (used instanceof Atomic || used instanceof Composition) found.add(used as Atomic);
    }
  }
  return [...found];
}

/** All of a model that a checkpoint can only point to: its definitions, and the functions and objects in them. */
export function catalogueOf(root: Composition): unknown[] {
  const found = new Set<unknown>();
  const add = (item: unknown): unknown => Object(item) === item && found.add(item);
  for (const definition of definitionsIn(root)) {
    add(definition);
    for (const { port } of [...definition.inputs.entries, ...definition.outputs.entries]) add(port.copy);
    if (definition instanceof Atomic) {
      Object.values(definition.defaults).forEach(add);
      continue;
    }
    definition.uses.forEach(add);
    for (const { params } of definition.batches) Object.values(params).forEach(add);
    for (const { transfer } of definition.legs.values()) add(transfer);
  }
  return [...found];
}
