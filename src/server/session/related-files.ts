// Finds the files that go with a model or a log, such as its palette and its events.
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

/** Finds the file in the same folder that has the same name but the given ending. */
export function siblingWithEnding(path: string, ending: string): string | undefined {
  return findFile(basename(path).replace(/\.[^.]*$/, '') + ending, dirname(path));
}

/** Like `siblingWithEnding`, but ignores a file that a symbolic link puts outside the served folder. */
export function findSibling({ path, folder }: SourceFile, ending: string): string | undefined {
  const found = siblingWithEnding(path, ending);
  return found !== undefined && isInside(folder, realpathSync(found)) ? found : undefined;
}

/** Loads the model's `.pal` file. One that cannot be read causes only a warning. */
export async function paletteBeside(source: SourceFile): Promise<ColourBand[] | undefined> {
  const path = findSibling(source, '.pal');
  if (path === undefined) return undefined;
  return loadPalette(path, basename(path)).catch((error: unknown) => void console.warn(`warning: ${messageOf(error)}`));
}

/** A file outside the folder gets the same error as a missing one, which tells nothing about the rest of the disk. */
export function requireInsideFolder({ folder }: SourceFile, name: string): void {
  const found = findFile(name);
  if (found === undefined || !isInside(folder, realpathSync(found))) {
    throw new UsageError(`The folder has no file ${show(name)}`);
  }
}
