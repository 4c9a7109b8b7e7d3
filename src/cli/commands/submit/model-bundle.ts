import { readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { show } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { isTypeScript } from '../../../files/reading/source-text.js';
import { findFile, isCdppModel } from '../../../formats/cdpp/files.js';
import { withDependencies } from '../../../formats/loader/dependencies/dependencies.js';
import { CDPP_FILE_PARAMS, siblingWithEnding } from '../../../server/session/related-files.js';
import type { NewRun } from '../../../server/shared/requests.js';
import { warn } from '../../output/results.js';

/** The greatest `--upload` limit that a server can have. */
const MOST_BYTES = 1e9;
const TSCONFIG = 'tsconfig.json';

export interface Bundle extends Pick<NewRun, 'files'> {
  readonly model: string;
  /** A parameter that names a file names it from the model's folder, which is the working folder of the run. */
  readonly params: Params;
}

/** Gathers a model file and all that it depends on, named from the folder that holds them all. It runs none of them. */
export async function bundleModel(path: string, params: Params, extras: readonly string[]): Promise<Bundle> {
  const paths = new Set([path, ...extras.map((extra) => resolve(extra)), siblingWithEnding(path, '.pal') ?? path]);
  const moved = { ...params };
  for (const name of isCdppModel(path) ? CDPP_FILE_PARAMS.filter((each) => each in params) : []) {
    const named = findFile(String(params[name])) ?? resolve(String(params[name]));
    paths.add(named);
    moved[name] = `./${portablePath(dirname(path), named)}`;
  }
  const all = await withDependencies(paths, MOST_BYTES, (name, importer) => {
    warn([`${importer} imports ${show(name)}, which is not sent. The server's folder must have it installed.`]);
    return [];
  });
  let root = dirname(path);
  while (all.some((each) => relative(root, each).split(sep)[0] === '..')) root = dirname(root);
  const files: NonNullable<Bundle['files']> = all.map((each) => [portablePath(root, each), readFileSync(each)]);
  // Otherwise the settings of the server's own folder would apply.
  if (all.some(isTypeScript) && !files.some(([name]) => name === TSCONFIG)) files.push([TSCONFIG, Buffer.from('{}')]);
  return { model: portablePath(root, path), params: moved, files };
}

function portablePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/');
}
