// Uniform access to the elements of atomic and coupled diagrams.
import {
  elementsOf,
  type AtomicDiagram,
  type CoupledDiagram,
  type Diagram,
  type End,
} from '../../../formats/diagrams/document.js';

type Lists = Pick<AtomicDiagram, 'params' | 'inputs' | 'outputs' | 'variables' | 'phases' | 'transitions'> &
  Pick<CoupledDiagram, 'components' | 'couplings' | 'select' | 'summary'>;

export type ListName = keyof Lists;
export type ElementOf<List extends ListName> = Lists[List][number];
/** An element, with the name of the list that holds it. */
export type ListedElement = {
  [List in ListName]: { readonly list: List; readonly element: ElementOf<List> };
}[ListName];

/** The lists, in the order of the outline panel. `letter` starts the ids of new elements. */
export const LISTS: Record<ListName, { readonly title: string; readonly noun: string; readonly letter: string }> = {
  params: { title: 'Parameters', noun: 'parameter', letter: 'q' },
  inputs: { title: 'Inputs', noun: 'input', letter: 'i' },
  outputs: { title: 'Outputs', noun: 'output', letter: 'o' },
  variables: { title: 'Variables', noun: 'variable', letter: 'v' },
  phases: { title: 'Phases', noun: 'phase', letter: 'p' },
  transitions: { title: 'Arrows', noun: 'arrow', letter: 't' },
  components: { title: 'Components', noun: 'component', letter: 'c' },
  couplings: { title: 'Couplings', noun: 'coupling', letter: 'k' },
  select: { title: 'Select flags', noun: 'select flag', letter: 'f' },
  summary: { title: 'Results', noun: 'result', letter: 'r' },
};

export function listsOf(diagram: Diagram): ListName[] {
  return (Object.keys(LISTS) as ListName[]).filter((list) => list in diagram);
}

/** The result is empty if this kind of diagram has no such list. */
export function listIn<List extends ListName>(diagram: Diagram, list: List): readonly ElementOf<List>[] {
  return (diagram as Partial<Lists>)[list] ?? [];
}

export function withList<List extends ListName>(
  diagram: Diagram,
  list: List,
  elements: readonly ElementOf<List>[],
): Diagram {
  return list in diagram ? { ...diagram, [list]: elements } : diagram;
}

export function mapList<List extends ListName>(
  diagram: Diagram,
  list: List,
  change: (element: ElementOf<List>) => ElementOf<List>,
): Diagram {
  return withList(diagram, list, listIn(diagram, list).map(change));
}

/** All elements of a diagram, by id. */
export function indexOf(diagram: Diagram): Map<string, ListedElement> {
  return new Map(
    listsOf(diagram).flatMap((list) =>
      listIn(diagram, list).map((element) => [element.id, { list, element } as ListedElement]),
    ),
  );
}

/** Returns a function that hands out unused ids. */
export function idMaker(diagram: Diagram): (list: ListName) => string {
  const taken = new Set([...elementsOf(diagram).map(({ id }) => id), ...Object.keys(diagram.layout)]);
  const counts = new Map<ListName, number>();
  return (list) => {
    let count = (counts.get(list) ?? 0) + 1;
    while (taken.has(LISTS[list].letter + count)) count++;
    counts.set(list, count);
    return LISTS[list].letter + count;
  };
}

/** Returns a function that makes a name unique, by a number at its end if need be. */
export function nameMaker(diagram: Diagram, list: ListName): (wanted: string) => string {
  const taken = new Set(listIn(diagram, list).map((element) => ('name' in element ? element.name : '')));
  return (wanted) => {
    const stem = wanted.replace(/\d+$/, '').slice(0, 190);
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = stem + count;
    taken.add(name);
    return name;
  };
}

export function titleOf({ list, element }: ListedElement, index: ReadonlyMap<string, ListedElement>): string {
  const nameOf = (id: string): string => {
    const named = index.get(id)?.element;
    return named && 'name' in named ? named.name : '?';
  };
  const endOf = ({ component, port }: End): string => (component === undefined ? port : `${nameOf(component)}.${port}`);
  if (list === 'couplings') return `${endOf(element.from)} → ${endOf(element.to)}`;
  if (list === 'transitions') return `${nameOf(element.from)} → ${nameOf(element.to)}`;
  if (list === 'select') return element.components.slice(0, 20).map(nameOf).join(' › ') || 'empty flag';
  return element.name || `unnamed ${LISTS[list].noun}`;
}
