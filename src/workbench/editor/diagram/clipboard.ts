// The clipboard is kept in the browser's local storage, so that it works from one diagram or tab to another.
import type { Diagram, End, ModelReference } from '../../../formats/diagrams/document.js';
import { relativeFile, resolveFile } from '../../../formats/diagrams/paths.js';
import { shifted, type Point } from '../../drawing/geometry.js';
import { removed } from './edits.js';
import {
  idMaker,
  indexOf,
  listIn,
  listsOf,
  nameMaker,
  withList,
  type ListedElement,
  type ListName,
} from './elements.js';

const KEY = 'clipboard 1';

/** A part of the diagram at `path`. */
export interface Clipping {
  readonly path: string;
  readonly part: Diagram;
}

/**
 * Copies the given elements, with the lines between them. Returns undefined if nothing is left, as with a line alone.
 */
export function clip(diagram: Diagram, path: string, ids: ReadonlySet<string>): Clipping | undefined {
  const isLine = ({ list }: ListedElement): boolean => list === 'couplings' || list === 'transitions';
  const others = [...indexOf(diagram)].flatMap(([id, found]) => (ids.has(id) || isLine(found) ? [] : id));
  const part = removed(diagram, new Set(others));
  return indexOf(part).size === 0 ? undefined : { path, part };
}

export function putOnClipboard(clipping: Clipping): void {
  localStorage.setItem(KEY, JSON.stringify(clipping));
}

export function readClipboard(): Clipping | undefined {
  return (JSON.parse(localStorage.getItem(KEY) ?? 'null') as Clipping | null) ?? undefined;
}

/**
 * Returns the diagram with the clipping added, and the ids of the new elements. Names that are taken get a number, and
 * references to files are made relative to `path`.
 */
export function pasted(
  diagram: Diagram,
  path: string,
  { path: origin, part }: Clipping,
  by: Point,
): [Diagram, string[]] {
  const lists = listsOf(part).filter((list) => listIn(part, list).length > 0);
  if (lists.some((list) => !(list in diagram))) {
    throw new Error(
      `This comes from ${part.kind === 'atomic' ? 'an atomic' : 'a coupled'} diagram, and fits only into one`,
    );
  }
  const makeId = idMaker(diagram);
  const ids = new Map<string, string>();
  const names = new Map<string, string>();
  for (const list of lists) {
    const makeName = nameMaker(diagram, list);
    for (const element of listIn(part, list)) {
      ids.set(element.id, makeId(list));
      if ('name' in element) names.set(`${list} ${element.name}`, makeName(element.name));
    }
  }
  const idOf = (id: string): string => ids.get(id) ?? id;
  const nameOf = (list: ListName, name: string): string => names.get(`${list} ${name}`) ?? name;
  const endOf = ({ component, port }: End, own: ListName): End =>
    component === undefined ? { port: nameOf(own, port) } : { component: idOf(component), port };
  const fileOf = (file: string): string => relativeFile(path, resolveFile(origin, file));
  const modelOf = (model: ModelReference): ModelReference =>
    model.kind === 'library'
      ? model
      : {
          ...model,
          file: fileOf(model.file),
          ...('classes' in model && model.classes && { classes: fileOf(model.classes) }),
        };
  const referencesOf = ({ list, element }: ListedElement): object | undefined => {
    if (list === 'components') return { model: modelOf(element.model) };
    if (list === 'couplings') return { from: endOf(element.from, 'inputs'), to: endOf(element.to, 'outputs') };
    if (list === 'select') return { components: element.components.map(idOf) };
    if (list === 'summary') return { path: element.path.replace(/^[^.]*/, (name) => nameOf('components', name)) };
    if (list !== 'transitions') return undefined;
    return {
      from: idOf(element.from),
      to: idOf(element.to),
      ...('port' in element && element.port !== undefined && { port: nameOf('inputs', element.port) }),
    };
  };
  let result = diagram;
  for (const list of lists) {
    const copies = listIn(part, list).map((element) => ({
      ...element,
      id: idOf(element.id),
      ...('name' in element && { name: nameOf(list, element.name) }),
      ...referencesOf({ list, element } as ListedElement),
    }));
    result = withList(result, list, [...listIn(result, list), ...copies]);
  }
  const layout = { ...diagram.layout };
  for (const [id, at] of Object.entries(part.layout)) {
    if (ids.has(id)) {
      layout[idOf(id)] = 'via' in at ? { via: at.via.map((bend) => shifted(bend, by)) } : shifted(at, by);
    }
  }
  return [{ ...result, layout }, [...ids.values()]];
}
