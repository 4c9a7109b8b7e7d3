import { isCdppModel } from '../cdpp/files.js';
import { maOfDiagram } from '../diagrams/cdpp/export.js';
import { diagramsOfMa } from '../diagrams/cdpp/import.js';
import { MaFile } from '../diagrams/cdpp/ma-file.js';
import { ENDING, isDiagramFile, resolveFile } from '../diagrams/paths.js';
import { writeDiagram } from '../diagrams/write.js';
import { DiagramSet, portablePath } from '../loading/diagram-set.js';
import { importFile, locateFile } from '../loading/import-file.js';
import { UsageError } from '../model/errors.js';
import { warn } from './job.js';
import { writeFiles } from './new-files.js';

export interface ConvertFlags {
  readonly out?: string;
  readonly classes?: string;
  readonly force?: boolean;
}

export async function convertCommand(file: string, { out, classes, force = false }: ConvertFlags): Promise<void> {
  const isImport = isCdppModel(file);
  if (!isImport && !isDiagramFile(file)) throw new UsageError(`"convert" takes a .ma or a ${ENDING} file, not ${file}`);
  if (!isImport && classes !== undefined) throw new UsageError('--classes is for .ma files');
  const path = portablePath(locateFile(file, 'model'));
  const ending = isImport ? ENDING : '.ma';
  const target = portablePath(out ?? path.replace(/\.(ma|ddml\.json)$/i, ending));
  if (!target.toLowerCase().endsWith(ending)) throw new UsageError(`--out must end in ${ending}, unlike ${out}`);
  writeFiles(isImport ? await imported(path, target, classes) : exported(path, target), () => force, 'these exist');
}

async function imported(model: string, diagram: string, classesFile: string | undefined): Promise<Map<string, string>> {
  const classes = classesFile === undefined ? undefined : portablePath(locateFile(classesFile, 'class'));
  const file = new MaFile(model, classes === undefined ? undefined : await importFile(classes));
  return new Map(
    Array.from(diagramsOfMa(file, { model, classes, diagram }), ([path, each]) => [path, writeDiagram(each)]),
  );
}

function exported(path: string, target: string): Map<string, string> {
  const { project, diagrams } = new DiagramSet(path).throwErrors();
  const diagram = project.diagramAt(path);
  if (diagram.kind === 'atomic') {
    throw new UsageError('A .ma file holds structure, so only a coupled diagram can become one');
  }
  const files = new Map<string, MaFile>();
  const { text, warnings } = maOfDiagram(diagram, path, diagrams, (model, from) => {
    const source = resolveFile(from, model.file);
    if (source === target) {
      throw new UsageError(`The diagram's components are in ${model.file}. Name another file with --out`);
    }
    if (!files.has(source)) files.set(source, new MaFile(source));
    return (files.get(source) as MaFile).borrow(model.name);
  });
  warn(warnings);
  return new Map([[target, text]]);
}
