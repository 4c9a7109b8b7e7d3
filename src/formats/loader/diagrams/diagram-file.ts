import { explained, ModelError, show } from '../../../core/errors.js';
import { isDefinition, type Definition } from '../../../core/modelling/definition.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { hint } from '../../../core/names.js';
import { shownName } from '../../../files/shown-name.js';
import type { States } from '../../../simulation/api/states.js';
import { MaFile } from '../../diagrams/cdpp/ma-file.js';
import { instantiate, type Exports, type ForeignModel } from '../../diagrams/code/instantiate.js';
import { Project } from '../../diagrams/code/project.js';
import { emptyDiagram } from '../../diagrams/document.js';
import { isOfType, RANDOM, spellType } from '../../diagrams/language/types.js';
import { resolveFile } from '../../diagrams/paths.js';
import { findDrift } from '../../diagrams/recording.js';
import { DiagramSet } from './diagram-set.js';

/** Imports a code file that a diagram names. `role` says what the file is for, in messages. */
type ImportCode = (file: string, role: string) => Promise<Exports>;

/** The last diagram opened. The replications of a sweep share its definitions, and so the kernel's compiled code. */
let latest: { readonly texts: string; readonly exported: Exports } | undefined;

/**
 * Returns the exports that a diagram would have if it were a model file. It imports the code that its components name.
 */
export async function openDiagramFile(path: string, importCode: ImportCode): Promise<Exports> {
  const set = new DiagramSet(path);
  const texts = JSON.stringify([...set.texts]);
  if (latest?.texts === texts) return latest.exported;
  const foreign = await loadForeignModels(set.throwErrors(), importCode);
  const exported = exportsOf(set, foreign);
  // A .ma file may change while the diagrams stay the same.
  if (![...foreign.keys()].some(({ kind }) => kind === 'cdpp')) latest = { texts, exported };
  return exported;
}

/** Reads a diagram's description and defaults without importing any component's code. The defaults are constants. */
export function describeDiagram(path: string): { description: string; params: Params; until?: number } {
  const { project, top } = new DiagramSet(path).throwErrors();
  const { name, description = '', params, until } = project.diagramAt(top);
  const bare = new Project(new Map([[top, { ...emptyDiagram('coupled', name), params }]]));
  return { description, params: (instantiate(bare, top, () => undefined).params ?? {}) as Params, until };
}

function exportsOf({ project, top }: DiagramSet, foreign: ReadonlyMap<ForeignModel, unknown>): Exports {
  const exported = instantiate(project, top, (model) => foreign.get(model));
  const [diagram, findings] = [project.diagramAt(top), project.findingsOf(top)];
  const checkParams = (params: Params): void => {
    for (const param of diagram.params) {
      const [value, type] = [params[param.name], findings.typeOf(param)];
      if (!isOfType(value, type)) throw new Error(`${show(param.name)} must be ${spellType(type)}, not ${show(value)}`);
    }
  };
  if (diagram.kind === 'coupled') {
    const results = exported.summary as ((run: States) => Params) | undefined;
    const summary = (run: States): unknown => {
      const values = results?.(run) ?? {};
      const missing = diagram.summary.find(({ name }) => values[name] === undefined);
      if (missing !== undefined) throw new ModelError(`${show(missing.path)} has no field ${show(missing.field)}`);
      return values;
    };
    return { ...exported, checkParams, summary: results && summary };
  }
  const streams = diagram.variables.filter((variable) => findings.typeOf(variable) === RANDOM).map(({ name }) => name);
  const summary = (run: States): unknown =>
    Object.fromEntries(Object.entries(run.stateOf('')).filter(([name]) => !streams.includes(name)));
  return { ...exported, checkParams, summary };
}

/**
 * Loads the components that are not diagrams, and checks that each still has the interface that the diagram records.
 */
async function loadForeignModels(
  { project, paths }: DiagramSet,
  importCode: ImportCode,
): Promise<Map<ForeignModel, unknown>> {
  const loaded = new Map<ForeignModel, unknown>();
  const maFiles = new Map<string, MaFile>();
  const load = async (model: ForeignModel, from: string): Promise<[Definition, Params?]> => {
    const path = resolveFile(from, model.file);
    if (model.kind === 'code') return [definitionIn(await importCode(path, 'component'), model.export)];
    const classes = model.classes && resolveFile(from, model.classes);
    const cdpp = await import('../../diagrams/cdpp/ma-file.js');
    const key = JSON.stringify([path, classes]);
    if (!maFiles.has(key)) {
      maFiles.set(key, new cdpp.MaFile(path, classes ? await importCode(classes, 'class') : undefined));
    }
    return (maFiles.get(key) as MaFile).build(model.name);
  };
  for (const path of paths) {
    const diagram = project.diagramAt(path);
    for (const { id, name, model } of diagram.kind === 'coupled' ? diagram.components : []) {
      if (model.kind !== 'code' && model.kind !== 'cdpp') continue;
      const subject = `${shownName(path)}: ${show(name)} [${id}]`;
      const found = await load(model, path).catch((error: unknown) => {
        throw explained(subject, error);
      });
      const drift = findDrift(model, found[0], model.kind === 'code');
      if (drift !== undefined) throw new ModelError(`${subject} is not as the diagram records it: ${drift}`);
      loaded.set(model, model.kind === 'code' ? found[0] : found);
    }
  }
  return loaded;
}

function definitionIn(exported: Exports, name: string): Definition {
  const found = exported[name];
  if (isDefinition(found)) return found;
  if (found !== undefined) {
    throw new ModelError(`the export ${show(name)} is ${show(found)}, not an atomic or coupled model`);
  }
  const names = Object.keys(exported).filter((other) => isDefinition(exported[other]));
  throw new ModelError(`its file exports no model ${show(name)}. ${hint(name, names)}`);
}
