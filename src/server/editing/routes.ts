import { relative, sep } from 'node:path';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ENDING, isDiagramFile } from '../../formats/diagrams/paths.js';
import { isUnedited } from '../../formats/loader/diagrams/code-stamp.js';
import { fileInside } from '../folder/paths.js';
import { produceRequest, readRequest, saveRequest, trialRequest, type Produced } from '../shared/editor-protocol.js';
import { HttpError } from '../shared/http-error.js';
import { byName, parse } from '../shared/requests.js';
import { EditableFiles } from './editable-files.js';
import type { FileTaskRunner } from './file-task-runner.js';

/** Returns the handlers of the editor's POST requests, by the last part of their URL. */
export function editingRoutes(folder: string, fileTasks: FileTaskRunner): Record<string, (body: unknown) => unknown> {
  const editable = new EditableFiles(folder);
  const named = (body: unknown): Promise<string> => fileInside(folder, parse(byName, body).name);

  async function produce(body: unknown): Promise<Produced> {
    const { name, target, isForced } = parse(produceRequest, body);
    const ending = isCdppModel(name) ? ENDING : '.ma';
    if (!isDiagramFile(name) && (target === undefined || !isCdppModel(name))) {
      throw new HttpError(400, `${name} is no diagram`);
    }
    if (target?.toLowerCase().endsWith(ending) === false) throw new HttpError(400, `The name must end in ${ending}`);
    const source = await fileInside(folder, name);
    const { files, warnings } = await fileTasks.run(
      source,
      target === undefined ? { kind: 'generate' } : { kind: 'convert', target: editable.locate(target) },
    );
    const plans = Array.from(files, ([path, text]) => {
      const own = relative(folder, path).replaceAll(sep, '/');
      // The name of a generated file may be a symbolic link to a model, which must not be overwritten.
      const real = editable.locate(own);
      if (real === source || (target === undefined && (isDiagramFile(real) || isCdppModel(real)))) {
        throw new HttpError(400, `${own} is a link to a model, and is not written over`);
      }
      return { own, text, existing: editable.bytesOf(own)?.toString() };
    });
    const inTheWay = plans.flatMap(({ own, text, existing }) =>
      isForced || existing === undefined || existing === text || isUnedited(existing, text) ? [] : own,
    );
    if (inTheWay.length > 0) return { written: [], inTheWay, warnings };
    for (const { own, text, existing } of plans) if (existing !== text) editable.write(own, text);
    return { written: plans.map(({ own }) => own), inTheWay, warnings };
  }

  return {
    read: (body) => parse(readRequest, body).files.map(({ name, version }) => editable.read(name, version)),
    save: (body) => editable.save(parse(saveRequest, body).files),
    exports: async (body) => fileTasks.run(await named(body), { kind: 'exports' }),
    spaces: async (body) => fileTasks.run(await named(body), { kind: 'spaces' }),
    trial(body) {
      const { name, text } = parse(trialRequest, body);
      return fileTasks.run(editable.locate(name), { kind: 'trial', text });
    },
    produce,
  };
}
