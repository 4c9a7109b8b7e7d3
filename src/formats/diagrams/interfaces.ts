// The interface of a component: its parameters and ports with their types. It is found without running any code.
import type { Diagram, LIBRARY_NAMES, ModelReference, Recorded } from './document.js';
import { parseType, TextError } from './language/parse.js';
import { given, type Bindings } from './language/scope.js';
import { JOB, listOf, NUMBER, RANDOM, UNKNOWN, type Type } from './language/types.js';
import { resolveFile } from './paths.js';

/** Diagrams by path. One that could not be read is represented by its error. */
export type Diagrams = ReadonlyMap<string, Diagram | Error>;

/** Types by name. A type is undefined if its text has a mistake. */
export type Typed = ReadonlyMap<string, Type | undefined>;

/** What a coupled diagram can see of one of its components. */
export interface Interface {
  readonly params: Typed;
  readonly inputs: Typed;
  readonly outputs: Typed;
  /**
   * A parameter whose expression is evaluated again for each use, such as a service time, and the names that it may
   * use.
   */
  readonly duration?: { readonly param: string; readonly given: Bindings };
  /** The fields that a summary may read, if they are known. */
  readonly fields?: readonly string[];
  /** Whether the model is known never to have an internal event. */
  readonly isPassive?: boolean;
}

type LibraryName = (typeof LIBRARY_NAMES)[number];

export const LEVEL_STATISTICS = ['mean', 'variance', 'min', 'max'];
const SAMPLE = ['count', ...LEVEL_STATISTICS];

const typed = (types: Record<string, Type | undefined> = {}): Typed => new Map(Object.entries(types));
const numbers = (...names: string[]): Typed => new Map(names.map((name) => [name, NUMBER]));
const sink = (params: Typed, inputs: Typed, fields: string[]): Interface => ({
  params,
  inputs,
  fields,
  outputs: typed(),
  isPassive: true,
});

/** The interfaces of the library's models, given the type of their messages. */
const LIBRARY: Record<LibraryName, (item: Type | undefined) => Interface> = {
  Generator: () => ({
    params: numbers('interval', 'first', 'limit'),
    fields: ['sent'],
    inputs: typed({ stop: UNKNOWN }),
    outputs: typed({ job: JOB }),
    duration: { param: 'interval', given: new Map([given('rng', RANDOM), given('id', NUMBER)]) },
  }),
  Script: (message) => ({
    params: typed({ events: message && listOf({ kind: 'event', message }) }),
    inputs: typed(),
    outputs: typed({ message }),
    fields: ['sent'],
  }),
  Server: (item) => ({
    params: numbers('service', 'channels', 'waitingPlaces'),
    fields: ['served', 'rejected', 'waiting'],
    inputs: typed({ arrive: item }),
    outputs: typed({ depart: item, reject: item, size: NUMBER }),
    duration: { param: 'service', given: new Map([given('rng', RANDOM), given('message', item)]) },
  }),
  Collector: () => sink(numbers('warmUp', 'keep'), typed({ job: JOB }), [...SAMPLE, 'kept']),
  Tally: () => sink(numbers('warmUp'), typed({ value: NUMBER }), SAMPLE),
  TimeWeightedTally: () => sink(numbers('warmUp', 'initial'), typed({ level: NUMBER }), ['level', ...LEVEL_STATISTICS]),
};

/** Whether a diagram can choose the type of a library model's messages. The default type is Job. */
export function isGeneric(name: LibraryName): boolean {
  return name === 'Script' || name === 'Server';
}

/**
 * `path` is that of the diagram that refers to the model. Returns undefined if the model is a diagram that is missing.
 */
export function interfaceOf(model: ModelReference, path: string, diagrams: Diagrams): Interface | undefined {
  if (model.kind === 'library') return LIBRARY[model.name](typeFrom(model.type ?? 'Job'));
  const owner = model.kind === 'diagram' ? diagramOf(model, path, diagrams)?.[1] : model;
  if (owner === undefined) return undefined;
  const read = (list: readonly Recorded[]): Typed => new Map(list.map(({ name, type }) => [name, typeFrom(type)]));
  return {
    params: read(owner.kind === 'cdpp' ? [] : owner.params),
    inputs: read(owner.inputs),
    outputs: read(owner.outputs),
    fields: owner.kind === 'atomic' ? ['phase', ...owner.variables.map(({ name }) => name)] : undefined,
  };
}

/**
 * If the model is a diagram that could be read, returns its path and the diagram. `from` is the path that refers to it.
 */
export function diagramOf(model: ModelReference, from: string, diagrams: Diagrams): [string, Diagram] | undefined {
  if (model.kind !== 'diagram') return undefined;
  const path = resolveFile(from, model.file);
  const diagram = diagrams.get(path);
  return diagram === undefined || diagram instanceof Error ? undefined : [path, diagram];
}

/** The paths of the diagrams that a diagram uses directly. */
export function usedDiagrams(diagram: Diagram | Error | undefined, path: string): string[] {
  if (diagram === undefined || diagram instanceof Error || diagram.kind === 'atomic') return [];
  const files = diagram.components.flatMap(({ model }) => (model.kind === 'diagram' ? model.file : []));
  return [...new Set(files.map((file) => resolveFile(path, file)))];
}

/** Parses a type, or returns undefined if the text has a mistake. */
export function typeFrom(text: string): Type | undefined {
  try {
    return parseType(text);
  } catch (error) {
    if (error instanceof TextError) return undefined;
    throw error;
  }
}
