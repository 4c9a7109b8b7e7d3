// Finds and imports the files that a user names: models, and plug-ins such as a scheduler or a tracer.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { explained, messageOf, show, UsageError } from '../../core/errors.js';
import { closestName } from '../../core/names.js';
import { findFile, isCdppModel } from '../cdpp/files.js';
import { isDiagramFile } from '../diagrams/paths.js';
import { staleWarningFlag } from './modules/stale-flag.js';

const BUILT_IN_MODELS = fileURLToPath(new URL('../../benchmarks/', import.meta.url));
const CODE_FILE = /\.m?[jt]s$/i;

// The flag must exist before any worker thread starts, even if this thread imports no model itself.
staleWarningFlag();

/** Tells the name of a file from the name of a built-in choice. */
export function looksLikeFile(name: string): boolean {
  return CODE_FILE.test(name) || /[\\/]/.test(name);
}

/** Returns the absolute path of a code or model file, which must exist. `role` says what it is for, in messages. */
export function locateFile(file: string | URL, role: string): string {
  if (typeof file !== 'string' && !(file instanceof URL)) {
    throw new UsageError(`Expected a ${role} file, not ${show(file)}`);
  }
  const path = file instanceof URL || file.startsWith('file:') ? fileURLToPath(file) : resolve(file);
  const cdppModel = role === 'model' && isCdppModel(path) ? findFile(path) : undefined;
  if (cdppModel !== undefined) return cdppModel;
  if (!isOfType(path, 'isFile')) {
    const siblings = isOfType(dirname(path), 'isDirectory') ? readdirSync(dirname(path)) : [];
    const closest = closestName(
      basename(path),
      siblings.filter((name) => CODE_FILE.test(name) || isCdppModel(name) || isDiagramFile(name)),
    );
    throw new UsageError(
      `There is no ${role} file ${path}.${closest === undefined ? '' : ` Did you mean ${show(closest)}?`}`,
    );
  }
  if (!CODE_FILE.test(path) && !(role === 'model' && isDiagramFile(path))) {
    throw new UsageError(
      `A ${role} file must end in .ts, .mts, .js or .mjs${role === 'model' ? ', or else in .ma or .ddml.json' : ''}, unlike ${path}`,
    );
  }
  return path;
}

/** Returns the exports of a code file, or those that a diagram stands for. */
export async function importFile(path: string): Promise<Record<string, unknown>> {
  if (isDiagramFile(path)) {
    const { openDiagramFile } = await import('./diagrams/diagram-file.js');
    return openDiagramFile(path, (file, role) => importFile(locateFile(file, role)));
  }
  // The module hooks take time to start, and the built-in models can do without them.
  if (!path.startsWith(BUILT_IN_MODELS)) await import('./register.js');
  try {
    return (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (error) {
    const place = (await (await import('./modules/failure-place.js')).placeOfFailure(error, path)) ?? path;
    throw explained(`Cannot load ${messageOf(error).startsWith(path) ? 'the file' : place}`, error);
  }
}

/** Does ahead of time the slow part of importing a first TypeScript file. */
export async function prepareImports(): Promise<void> {
  await import('./register.js');
  // Any TypeScript file would do to load the parser wherever the hooks run.
  await import(new URL('./register.d.ts', import.meta.url).href);
}

function isOfType(path: string, test: 'isFile' | 'isDirectory'): boolean {
  try {
    return statSync(path)[test]();
  } catch {
    return false;
  }
}
