// The editor's and the form's work on a user's file. `FileTaskRunner` starts a process for each task.
import { basename } from 'node:path';
import { isDefinition } from '../../core/modelling/definition.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { recordInterface } from '../../formats/diagrams/recording.js';
import { importFile } from '../../formats/loader/import-file.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import type { FileTask, FileTaskResults } from '../shared/editor-protocol.js';
import type { ModelDescription } from '../shared/protocol.js';
import { plainParams } from './driver.js';
import type { SourceFile } from './messages.js';
import { CDPP_FILE_PARAMS, findSibling } from './related-files.js';

/** Carries out a file task in its process. Modules that only some tasks need are loaded on demand. */
export async function performFileTask(task: FileTask, source: SourceFile): Promise<FileTaskResults[FileTask['kind']]> {
  const { path } = source;
  switch (task.kind) {
    case 'description':
      return describe(source);
    case 'exports':
      return Object.entries(await importFile(path)).flatMap(([name, value]) =>
        isDefinition(value) ? { export: name, ...recordInterface(value) } : [],
      );
    case 'spaces':
    case 'trial': {
      const { MaFile } = await import('../../formats/diagrams/cdpp/ma-file.js');
      const { cellSpaceNames, readCellSpace } = await import('../../formats/diagrams/cdpp/read-cells.js');
      const file = new MaFile(path, undefined, task.kind === 'trial' ? task.text : undefined);
      const spaces = cellSpaceNames(file).map((name) => readCellSpace(file, name));
      return task.kind === 'trial' ? null : spaces;
    }
    case 'generate': {
      const { generateCode } = await import('../../formats/loader/diagrams/diagram-code.js');
      const { DiagramSet } = await import('../../formats/loader/diagrams/diagram-set.js');
      return { files: await generateCode(new DiagramSet(path).throwErrors()), warnings: [] };
    }
    case 'convert': {
      const { exportMa, importMa } = await import('../../formats/loader/diagrams/conversion.js');
      const { portablePath } = await import('../../formats/loader/diagrams/diagram-set.js');
      return (isCdppModel(path) ? importMa : exportMa)(portablePath(path), portablePath(task.target));
    }
  }
}

/** Describes a model for the form. A `.ma` file is not parsed here, since that may need its classes. */
async function describe(source: SourceFile): Promise<ModelDescription> {
  if (isDiagramFile(source.path)) {
    const { description, params, until } = (
      await import('../../formats/loader/diagrams/diagram-file.js')
    ).describeDiagram(source.path);
    return { description, params: plainParams(params), until };
  }
  if (!isCdppModel(source.path)) {
    const { description, params, until } = await ModelFile.load(source.path, {});
    return { description, params: plainParams(params), until };
  }
  const events = findSibling(source, '.ev');
  return {
    description:
      'A CD++ model, with times in milliseconds. Its files of events and classes are named from its own folder.',
    params: [...CDPP_FILE_PARAMS.map((name) => [name, ''] as const), ['quirks', false], ['skipPending', false]],
    suggested: events === undefined ? [] : [['events', basename(events)]],
  };
}
