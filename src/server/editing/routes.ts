import { relative, sep } from 'node:path';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ENDING, isDiagramFile } from '../../formats/diagrams/paths.js';
import { isUnedited } from '../../formats/loader/diagrams/code-stamp.js';
import type { Errands } from './file-task-runner.js';
import { fileInside } from '../folder/paths.js';
import { HttpError } from '../shared/http-error.js';
import { byName, parse } from '../shared/requests.js';
import { produceRequest, readRequest, saveRequest, trialRequest, type Produced } from '../shared/editor-protocol.js';
import { Shelf } from './editable-files.js';

/** By path: what answers the body of a POST. */
export function editingRoutes(folder: string, errands: Errands): Record<string, (body: unknown) => unknown> {
  const shelf = new Shelf(folder);
  const named = (body: unknown): Promise<string> => fileInside(folder, parse(byName, body).name);

  async function produce(body: unknown): Promise<Produced> {
    const { name, target, isForced } = parse(produceRequest, body);
    const ending = isCdppModel(name) ? ENDING : '.ma';
    if (!isDiagramFile(name) && (target === undefined || !isCdppModel(name))) {
      throw new HttpError(400, `${name} is no diagram`);
    }
    if (target?.toLowerCase().endsWith(ending) === false) throw new HttpError(400, `The name must end in ${ending}`);
    const source = await fileInside(folder, name);
    const { files, warnings } = await errands.run(
      source,
      target === undefined ? { kind: 'generate' } : { kind: 'convert', target: shelf.locate(target) },
    );
    const plans = Array.from(files, ([path, text]) => {
      const own = relative(folder, path).replaceAll(sep, '/');
      // A link may lead from the name of generated code back to a model.
      const real = shelf.locate(own);
      if (real === source || (target === undefined && (isDiagramFile(real) || isCdppModel(real)))) {
        throw new HttpError(400, `${own} is a link to a model, and is not written over`);
      }
      return { own, text, existing: shelf.bytesOf(own)?.toString() };
    });
    const inTheWay = plans.flatMap(({ own, text, existing }) =>
      isForced || existing === undefined || existing === text || isUnedited(existing, text) ? [] : own,
    );
    if (inTheWay.length > 0) return { written: [], inTheWay, warnings };
    for (const { own, text, existing } of plans) if (existing !== text) shelf.write(own, text);
    return { written: plans.map(({ own }) => own), inTheWay, warnings };
  }

  return {
    read: (body) => parse(readRequest, body).files.map(({ name, version }) => shelf.read(name, version)),
    save: (body) => shelf.save(parse(saveRequest, body).files),
    exports: async (body) => errands.run(await named(body), { kind: 'exports' }),
    spaces: async (body) => errands.run(await named(body), { kind: 'spaces' }),
    trial(body) {
      const { name, text } = parse(trialRequest, body);
      return errands.run(shelf.locate(name), { kind: 'trial', text });
    },
    produce,
  };
}
