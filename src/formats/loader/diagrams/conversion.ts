// Converts between diagrams and .ma files. Paths are absolute and use "/". Nothing is written here.
import { UsageError } from '../../../core/errors.js';
import { maOfDiagram } from '../../diagrams/cdpp/export.js';
import { diagramsOfMa } from '../../diagrams/cdpp/import.js';
import { MaFile } from '../../diagrams/cdpp/ma-file.js';
import { resolveFile } from '../../diagrams/paths.js';
import { writeDiagram } from '../../diagrams/write.js';
import { importFile } from '../import-file.js';
import { DiagramSet } from './diagram-set.js';

export interface Conversion {
  /** The text of each file to write, by path. */
  readonly files: Map<string, string>;
  readonly warnings: string[];
}

export async function importMa(model: string, diagram: string, classes?: string): Promise<Conversion> {
  const file = new MaFile(model, classes === undefined ? undefined : await importFile(classes));
  const diagrams = diagramsOfMa(file, { model, classes, diagram });
  return { files: new Map(Array.from(diagrams, ([path, each]) => [path, writeDiagram(each)])), warnings: [] };
}

export function exportMa(path: string, target: string): Conversion {
  const { project, diagrams } = new DiagramSet(path).throwErrors();
  const diagram = project.diagramAt(path);
  if (diagram.kind === 'atomic') {
    throw new UsageError('A .ma file holds structure, so only a coupled diagram can become one');
  }
  const files = new Map<string, MaFile>();
  const { text, warnings } = maOfDiagram(diagram, path, diagrams, (model, from) => {
    const source = resolveFile(from, model.file);
    if (source === target) {
      throw new UsageError(`The diagram's components are in ${model.file}. Name another file to write`);
    }
    if (!files.has(source)) files.set(source, new MaFile(source));
    return (files.get(source) as MaFile).copyComponent(model.name);
  });
  return { files: new Map([[target, text]]), warnings };
}
