import { show } from '../../../core/errors.js';
import type { Definition } from '../../../core/modelling/definition.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { addIfNew } from '../../sets.js';
import { instantiate, type OwnClasses } from '../atomics/classes.js';
import { Group } from '../text/groups.js';
import { SourceError, type Place } from '../text/source.js';
import { readCellGroup, type CellGroup } from './cell-group.js';
import type { ReadContext } from './data-files.js';
import { readInterface, type Interface } from './links.js';
import type { GroupDirectory } from './rule-groups.js';

const MOST_LEVELS = 200;

/** A coupled model as its group describes it. */
export interface CoupledGroup extends Interface {
  readonly kind: 'coupled';
  readonly name: string;
  readonly place: Place;
  readonly components: readonly Outline[];
}

/** An instance of an atomic class, written `name@class`. */
export interface Instance {
  readonly kind: 'instance';
  readonly name: string;
  readonly place: Place;
  readonly definition: Definition;
  readonly params: Params | undefined;
}

/** A model as its files describe it, before anything is built. */
export type Outline = CoupledGroup | CellGroup | Instance;

/**
 * Reads the hierarchy under `[top]`. A component with a mistake is left out, and the mistake is recorded in the
 * problems.
 */
export function readOutline(
  top: Group,
  directory: GroupDirectory,
  context: ReadContext,
  own: OwnClasses,
): CoupledGroup {
  const { problems } = context;
  const names = new Set(['top']);
  const readComponent = (text: string, place: Place, level: number): Outline => {
    const [name, className] = text.split('@') as [string, string?];
    if (name === '') throw new SourceError(place, 'a component needs a name before the @');
    if (!addIfNew(names, name)) {
      throw new SourceError(place, `${show(name)} is in the model already, and the names of models are global`);
    }
    if (className !== undefined) {
      const group = directory.groups.has(name) ? directory.use(name, place) : new Group(name, place, problems);
      const [definition, params] = instantiate(className, place, group, own);
      return { kind: 'instance', name, place, definition, params };
    }
    const group = directory.use(name, place);
    if (level === MOST_LEVELS) {
      throw new SourceError(place, `models are nested more than ${MOST_LEVELS} deep, which is the limit`);
    }
    const isSpace = group.has('type') || (!group.has('components') && group.has('neighbors'));
    return isSpace ? readCellGroup(group, directory, context) : readCoupled(group, level + 1);
  };
  const readCoupled = (group: Group, level: number): CoupledGroup => {
    group.required('components');
    const listed = group.all('components', (scanner) => ({
      place: scanner.place,
      text: scanner.expect(/[^\s@]*\s*@\s*\S*|\S+/y).replace(/\s/g, ''),
    }));
    const named = problems.withoutRepeats(
      listed,
      ({ text }) => text,
      ({ text }) => `the component ${show(text)}`,
    );
    const components = named.flatMap(
      ({ place, text }) =>
        problems.attempt(directory.groups.get(text)?.place ?? place, () => readComponent(text, place, level)) ?? [],
    );
    return { kind: 'coupled', name: group.name, place: group.place, components, ...readInterface(group, problems) };
  };
  top.isUsed = true;
  return readCoupled(top, 0);
}

/** Replaces the dots in a CD++ name, since dots separate the parts of a path here. */
export function componentName(name: string): string {
  return name.replaceAll('.', '·');
}

/** Visits every model of an outline depth first, with its path and its parent. */
export function* walk(
  outline: Outline,
  path = '',
  parent?: CoupledGroup,
): Generator<{ outline: Outline; path: string; parent?: CoupledGroup }> {
  yield { outline, path, parent };
  if (outline.kind !== 'coupled') return;
  for (const inner of outline.components) {
    yield* walk(inner, `${path}${path && '.'}${componentName(inner.name)}`, outline);
  }
}
