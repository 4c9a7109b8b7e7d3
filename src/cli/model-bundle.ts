import { readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { init, parse } from 'es-module-lexer';
import { findFile, isCdppModel } from '../cdpp/files.js';
import * as hooks from '../loading/hooks.js';
import { decodeSource } from '../loading/source-text.js';
import { explained, show, UsageError } from '../model/errors.js';
import type { Params } from '../model/port-list.js';
import type { NewRun } from '../server/requests.js';
import { CDPP_FILE_PARAMS, namesakeOf } from '../server/session/companions.js';
import { needsOfCdpp } from './cdpp-needs.js';
import { warn } from './job.js';

const CODE_FILE = /\.m?[jt]s$/i;
const OWN_URL = /new\s+URL\(\s*(['"`])([^'"`$:]+)\1\s*,\s*import\.meta\.url\s*\)/g;
/** The greatest limit that a server can have. */
const MOST_BYTES = 1e9;

export interface Bundle extends Pick<NewRun, 'files'> {
  readonly model: string;
  /** Those that name files name them from the model's folder, where it will run. */
  readonly params: Params;
}

/** A model file with all that it is seen to need, named from the folder that holds them all. It runs none of them. */
export async function bundleModel(path: string, params: Params, extras: readonly string[]): Promise<Bundle> {
  const paths = new Set([path, ...extras.map((extra) => resolve(extra)), namesakeOf(path, '.pal') ?? path]);
  const moved = { ...params };
  for (const name of isCdppModel(path) ? CDPP_FILE_PARAMS.filter((each) => each in params) : []) {
    const named = findFile(String(params[name])) ?? resolve(String(params[name]));
    paths.add(named);
    moved[name] = `./${portablePath(dirname(path), named)}`;
  }
  let bytes = 0;
  // The loop also visits the files that it adds.
  for (const each of paths) {
    if (!isFile(each)) throw new UsageError(`There is no file ${each} to send`);
    if ((bytes += statSync(each).size) > MOST_BYTES) throw new UsageError(`With ${each}, there is over 1 GB to send`);
    const needs = CODE_FILE.test(each) ? await needsOfCode(each) : isCdppModel(each) ? needsOfCdpp(each) : [];
    for (const need of needs) paths.add(need);
  }
  let root = dirname(path);
  while ([...paths].some((each) => relative(root, each).split(sep)[0] === '..')) root = dirname(root);
  const files: Bundle['files'] = Array.from(paths, (each) => [portablePath(root, each), readFileSync(each)]);
  return { model: portablePath(root, path), params: moved, files };
}

function portablePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/');
}

/** Imports are found as the loader finds them. */
async function needsOfCode(path: string): Promise<string[]> {
  const parentURL = pathToFileURL(path).href;
  const context = { conditions: [], importAttributes: {}, importAssertions: {}, format: undefined, parentURL };
  let source: string, specifiers: string[];
  try {
    const asItIs = (): { format: 'module'; source: string } => ({
      format: 'module',
      source: decodeSource(readFileSync(path), path),
    });
    source = (await hooks.load(parentURL, context, asItIs)).source as string;
    await init();
    specifiers = parse(source, path)[0].flatMap(({ specifier }) => specifier ?? []);
  } catch (error) {
    throw explained('Cannot read the imports', error);
  }
  const needs = Array.from(source.matchAll(OWN_URL), ([, , name]) => fileURLToPath(new URL(name, parentURL))).filter(
    isFile,
  );
  for (const specifier of specifiers) {
    if (specifier.startsWith('.')) {
      const { url } = await hooks.resolve(specifier, context, (found) => ({ url: new URL(found, parentURL).href }));
      if (!isFile(fileURLToPath(url))) throw new UsageError(`${path} imports ${show(specifier)}, which is not there`);
      needs.push(fileURLToPath(url));
    } else if (!isBuiltin(specifier) && !/^warpdevs(\/|$)/.test(specifier)) {
      warn([`${path} imports ${show(specifier)}, which is not sent. The server's folder must have it installed.`]);
    }
  }
  return needs;
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}
