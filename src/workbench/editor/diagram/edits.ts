// Edits as pure functions. Each returns a new diagram, which shares its unchanged parts with the old one.
import type { Diagram, End } from '../../../formats/diagrams/document.js';
import { shifted, type Point } from '../../drawing/geometry.js';
import type { Sheet } from '../../drawing/types.js';
import {
  indexOf,
  listIn,
  listsOf,
  mapList,
  withList,
  type ElementOf,
  type ListedElement,
  type ListName,
} from './elements.js';

export function changed<List extends ListName>(
  diagram: Diagram,
  list: List,
  id: string,
  change: Partial<ElementOf<List>>,
): Diagram {
  return mapList(diagram, list, (element) => (element.id === id ? { ...element, ...change } : element));
}

/**
 * Renames an element and the references to it. If another element has the old name too, the references stay.
 * Expressions are not rewritten: the checks report those that use the old name.
 */
export function renamed(given: Diagram, { list, element }: ListedElement, name: string): Diagram {
  const diagram = changed(given, list, element.id, { name });
  const old = 'name' in element ? element.name : '';
  const others = listIn(diagram, list).filter(({ id }) => id !== element.id);
  if (others.some((other) => 'name' in other && other.name === old)) return diagram;
  if (others.some((other) => 'name' in other && other.name === name)) throw new Error('Another has that name');
  if (list === 'components') {
    if (name.includes('.')) throw new Error("A component's name has no dot, since dots join names into paths");
    return mapList(diagram, 'summary', (result) =>
      `${result.path}.`.startsWith(`${old}.`) ? { ...result, path: name + result.path.slice(old.length) } : result,
    );
  }
  if (list !== 'inputs' && list !== 'outputs') return diagram;
  const side = list === 'inputs' ? 'from' : 'to';
  const coupled = mapList(diagram, 'couplings', (coupling) =>
    coupling[side].component === undefined && coupling[side].port === old
      ? { ...coupling, [side]: { port: name } }
      : coupling,
  );
  return mapList(coupled, 'transitions', (arrow) =>
    list === 'inputs' && arrow.kind === 'external' && arrow.port === old ? { ...arrow, port: name } : arrow,
  );
}

/**
 * Removes elements, with the lines that end at them, and the results and select flags that would be left without a
 * purpose.
 */
export function removed(diagram: Diagram, ids: ReadonlySet<string>): Diagram {
  const namesIn = (list: 'inputs' | 'outputs' | 'components'): Set<string> =>
    new Set(listIn(diagram, list).flatMap(({ id, name }) => (ids.has(id) ? name : [])));
  const inputs = namesIn('inputs');
  const outputs = namesIn('outputs');
  const components = namesIn('components');
  const isGone = ({ component, port }: End, own: ReadonlySet<string>): boolean =>
    component === undefined ? own.has(port) : ids.has(component);
  const dangles = ({ list, element }: ListedElement): boolean => {
    if (list === 'transitions') return ids.has(element.from) || ids.has(element.to);
    if (list === 'couplings') return isGone(element.from, inputs) || isGone(element.to, outputs);
    if (list === 'summary') return components.has(element.path.split('.')[0]);
    const left = list === 'select' ? element.components.filter((id) => !ids.has(id)) : undefined;
    return list === 'select' && left !== undefined && left.length < Math.min(2, element.components.length);
  };
  const gone = new Set([...indexOf(diagram)].flatMap(([id, found]) => (ids.has(id) || dangles(found) ? id : [])));
  const rest = listsOf(diagram).reduce(
    (result, list) =>
      withList(
        result,
        list,
        listIn(result, list).filter(({ id }) => !gone.has(id)),
      ),
    diagram,
  );
  return {
    ...mapList(rest, 'select', (flag) => ({ ...flag, components: flag.components.filter((id) => !ids.has(id)) })),
    layout: Object.fromEntries(Object.entries(diagram.layout).filter(([id]) => !gone.has(id))),
  };
}

export function reordered<Item>(items: readonly Item[], from: number, to: number): Item[] {
  return items.toSpliced(from, 1).toSpliced(to, 0, items[from]);
}

/** Moves nodes. The bends of a line move too if both its ends do. */
export function moved(diagram: Diagram, { nodes, lines }: Sheet, ids: ReadonlySet<string>, by: Point): Diagram {
  const layout = { ...diagram.layout };
  for (const node of nodes) if (ids.has(node.id)) layout[node.id] = shifted(node, by);
  for (const { id, from, to, via } of lines) {
    if (via.length > 0 && ids.has(from) && ids.has(to)) layout[id] = { via: via.map((at) => shifted(at, by)) };
  }
  return { ...diagram, layout };
}

export function bentThrough(diagram: Diagram, id: string, via: readonly Point[]): Diagram {
  const layout = Object.fromEntries(Object.entries(diagram.layout).filter(([other]) => other !== id));
  return { ...diagram, layout: via.length === 0 ? layout : { ...layout, [id]: { via: [...via] } } };
}
