// Saves and restores a structure that has changed during a run, as plain data.
import type { CopyChoice } from '../copying/choices.js';
import { decodeValue, encodeValue } from '../copying/msgpack.js';
import { explained, show, UsageError } from '../errors.js';
import { Atomic } from '../modelling/atomic.js';
import { Composition, type Transfer } from '../modelling/composition/composition.js';
import { storedPortType } from '../modelling/port-types.js';
import { Port } from '../modelling/ports.js';
import { DynamicPortNode, type DynamicNode } from '../structure/dynamic/dynamic-node.js';
import { DynamicTree } from '../structure/dynamic/dynamic-tree.js';
import { descend, pathOf } from '../structure/model-node.js';
import { catalogueOf } from './catalogue.js';

/** An index into `SavedTree.names`, or else an encoded value. */
type Reference = number | Uint8Array;
/** A port of a coupled model. One that is the same as in its definition has only the first two items. */
type SavedPort = [isInput: boolean, name: string, isNumeric?: boolean, copy?: Reference];
type SavedLink = [isInput: boolean, label: string, toPart: number, toLabel: string, transfer: Reference | null];
/** A model. Its parameters are in the order of their defaults, and are null if they have that value. */
type SavedPart = [
  parent: number,
  name: string,
  definition: number,
  order: number,
  params: (Reference | null)[],
  ports: SavedPort[],
  links: SavedLink[],
];

export interface SavedTree {
  readonly created: number;
  /** The names, in the catalogue, of the definitions and functions that it refers to. */
  readonly names: readonly string[];
  /** The models, depth first. */
  readonly parts: readonly SavedPart[];
}

export function saveTree({ root, created }: DynamicTree): SavedTree {
  const names = new Map(
    Array.from(catalogueOf(root.definition as Composition), ([name, item]) => [item, name] as const).reverse(),
  );
  const places = new Map<string, number>();
  const numbers = new Map(Array.from(descend(root), (part, number) => [part, number]));
  const refer = (item: unknown): Reference => {
    const name = names.get(item);
    if (name !== undefined) return places.get(name) ?? places.set(name, places.size).size - 1;
    if (!(item instanceof Atomic || item instanceof Composition || typeof item === 'function')) {
      return encodeValue(item, 'state');
    }
    const what = `${typeof item === 'function' ? 'function' : 'definition'} ${show(item.name)}`;
    throw new TypeError(`the model does not start with the ${what}. List it in the uses of onRequest()`);
  };
  const savePart = (part: DynamicNode): SavedPart => {
    const { parent, name, definition, order } = part;
    const defaults = definition instanceof Atomic ? Object.entries(definition.defaults) : [];
    const params = defaults.map(([key, value]) =>
      Object.is(part.params[key], value) ? null : refer(part.params[key]),
    );
    const links: SavedLink[] = [];
    for (const from of [...part.portNodes(true), ...part.portNodes(false)]) {
      for (const [to, transfer] of from.links()) {
        links.push([
          from.isInput,
          from.label,
          numbers.get(to.owner) as number,
          to.label,
          transfer === undefined ? null : refer(transfer),
        ]);
      }
    }
    const ports =
      definition instanceof Atomic ? [] : [true, false].flatMap((isInput) => savePorts(part, isInput, refer));
    return [numbers.get(parent as DynamicNode) ?? -1, name, refer(definition) as number, order, params, ports, links];
  };
  const parts = Array.from(numbers.keys(), (part) => {
    try {
      return savePart(part);
    } catch (error) {
      throw explained(`Cannot save ${JSON.stringify(pathOf(part))}`, error);
    }
  });
  return { created, names: [...places.keys()], parts };
}

export function restoreTree(root: Composition, saved: SavedTree): DynamicTree {
  const named = catalogueOf(root);
  const catalogue = saved.names.map((name) => {
    if (named.has(name)) return named.get(name);
    throw new UsageError(`The checkpoint needs ${name}, which the model no longer has`);
  });
  const find = (reference: Reference): unknown =>
    typeof reference === 'number' ? catalogue[reference] : decodeValue(reference);
  const tree = new DynamicTree(root);
  const parts: DynamicNode[] = [];
  for (const [parent, name, place, order, given, ports] of saved.parts) {
    const definition = catalogue[place] as Atomic | Composition;
    const params = { ...(definition instanceof Atomic && definition.defaults) };
    Object.keys(params).forEach((key, index) => given[index] !== null && (params[key] = find(given[index])));
    const part = parent < 0 ? tree.root : tree.addEmpty(parts[parent], name, definition, params);
    part.order = order;
    if (definition instanceof Composition) restorePorts(part, ports, find);
    parts.push(part);
  }
  tree.created = saved.created;
  saved.parts.forEach(([, , , , , , links], number) => {
    for (const [isInput, label, toPart, toLabel, transfer] of links) {
      const to = parts[toPart].portNode(parts[toPart] !== parts[number].parent, toLabel) as DynamicPortNode;
      parts[number].portNode(isInput, label)?.connect(to, transfer === null ? undefined : (find(transfer) as Transfer));
    }
  });
  return tree;
}

function savePorts(part: DynamicNode, isInput: boolean, refer: (item: unknown) => Reference): SavedPort[] {
  const { byName } = isInput ? part.definition.inputs : part.definition.outputs;
  return Array.from(part.side(isInput), ([name, held]): SavedPort => {
    if (Array.isArray(held) || (byName.get(name)?.port === held.port && byName.get(name)?.isArray === false)) {
      return [isInput, name];
    }
    return [isInput, name, held.port.type.isNumeric, refer(held.port.copy)];
  });
}

function restorePorts(part: DynamicNode, ports: readonly SavedPort[], find: (reference: Reference) => unknown): void {
  const restored = ports.map(([isInput, name, isNumeric = false, copy]) => {
    if (copy === undefined) return part.side(isInput).get(name) as DynamicPortNode;
    return new DynamicPortNode(
      part,
      isInput,
      name,
      new Port(storedPortType(isNumeric), find(copy) as CopyChoice | undefined),
    );
  });
  part.side(true).clear();
  part.side(false).clear();
  ports.forEach(([isInput, name], index) => part.side(isInput).set(name, restored[index]));
}
