// The files that go with a model or a log.
import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { messageOf, show, UsageError } from '../../core/errors.js';
import { findFile } from '../../formats/cdpp/files.js';
import { loadPalette } from '../folder/palettes.js';
import { isInside } from '../folder/paths.js';
import type { ColourBand } from '../shared/protocol.js';
import type { SourceFile } from './messages.js';

/** The parameters of a `.ma` model that name files. */
export const CDPP_FILE_PARAMS = ['events', 'classes'];

/** The file beside it that has the same name and that ending. */
export function siblingWithEnding(path: string, ending: string): string | undefined {
  return findFile(basename(path).replace(/\.[^.]*$/, '') + ending, dirname(path));
}

export function findSibling({ path, folder }: SourceFile, ending: string): string | undefined {
  const found = siblingWithEnding(path, ending);
  return found !== undefined && isInside(folder, realpathSync(found)) ? found : undefined;
}

/** A run does without one that cannot be read. */
export async function paletteBeside(source: SourceFile): Promise<ColourBand[] | undefined> {
  const path = findSibling(source, '.pal');
  if (path === undefined) return undefined;
  return loadPalette(path, basename(path)).catch((error: unknown) => void console.warn(`warning: ${messageOf(error)}`));
}

/** What is outside gets the same answer as what is missing. */
export function requireInsideFolder({ folder }: SourceFile, name: string): void {
  const found = findFile(name);
  if (found === undefined || !isInside(folder, realpathSync(found))) {
    throw new UsageError(`The folder has no file ${show(name)}`);
  }
}
