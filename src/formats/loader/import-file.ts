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

// A thread that only starts workers may import no model itself.
staleWarningFlag();

export function looksLikeFile(name: string): boolean {
  return CODE_FILE.test(name) || /[\\/]/.test(name);
}

/** The absolute path of a code file that exists. `role` says what it is for, in a message. */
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

/** The exports of a code file, or those that a diagram stands for. */
export async function importFile(path: string): Promise<Record<string, unknown>> {
  if (isDiagramFile(path)) return (await import('./diagrams/diagram-file.js')).openDiagramFile(path);
  // The hooks take time to start, and the built-in models can do without them.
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
