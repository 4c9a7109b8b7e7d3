// Confines the names that clients send to the served folder, and lists what the folder holds.
import { lstat, open, readdir, realpath } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { show } from '../../core/errors.js';
import { decodeSource } from '../../files/reading/source-text.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { HttpError } from '../shared/http-error.js';
import type { Catalogue } from '../shared/protocol.js';
import { isReplayFile } from '../shared/wire.js';

const MAX_ENTRIES = 5000;
const MAX_SOURCE_BYTES = 1 << 18;
const CODE_FILE = /(?<!\.d|\.test|\.spec|\.config)\.m?[jt]s$/i;
const DEFAULT_EXPORT = /\bexport\s+default\b|\bexport\s*\{[^}]*\bdefault\b/;

/** Splits a relative path at its slashes. It throws if a part could lead out of the folder on any operating system. */
export function partsOf(path: string): string[] {
  const parts = path.split('/');
  if (parts.some((part) => part === '' || /^\.+\s*$|[\\:\0]/.test(part))) {
    throw new HttpError(400, `${show(path)} is not a plain path within the folder`);
  }
  return parts;
}

/** Both arguments must be real paths, with their symbolic links resolved. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Returns the real path of a file, or throws a 404 if it is missing or outside `folder`, which must be a real path. */
export async function fileInside(folder: string, path: string): Promise<string> {
  const real = await realpath(join(folder, ...partsOf(path))).catch(() => undefined);
  // Both cases get the same error, so that it tells nothing about the rest of the disk.
  if (real === undefined || !isInside(folder, real) || !(await lstat(real)).isFile()) {
    throw new HttpError(404, `The folder has no file ${show(path)}`);
  }
  return real;
}

/** Lists the models, sources, recordings and palettes, breadth first. It runs no file and follows no symbolic link. */
export async function listFolder(folder: string): Promise<Omit<Catalogue, 'folder' | 'builtIn' | 'options'>> {
  const found = { models: [] as string[], sources: [] as string[], replays: [] as string[], palettes: [] as string[] };
  const prefixes = [''];
  let entries = 0;
  for (const prefix of prefixes) {
    const listed = await readdir(join(folder, prefix), { withFileTypes: true }).catch(() => []);
    for (const entry of listed.sort((one, other) => one.name.localeCompare(other.name))) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (++entries > MAX_ENTRIES) return { ...found, isCut: true };
      const path = prefix + entry.name;
      if (entry.isDirectory()) prefixes.push(`${path}/`);
      if (!entry.isFile()) continue;
      if (CODE_FILE.test(path)) found.sources.push(path);
      if (isReplayFile(path)) found.replays.push(path);
      else if (/\.pal$/i.test(path)) found.palettes.push(path);
      else if (
        isCdppModel(path) ||
        isDiagramFile(path) ||
        (CODE_FILE.test(path) && (await mayBeModel(join(folder, path))))
      ) {
        found.models.push(path);
      }
    }
  }
  return { ...found, isCut: false };
}

/**
 * Looks for a default export in the text. A file that is too long or unreadable counts as a model, so that its user can
 * select it and read why it does not load.
 */
async function mayBeModel(path: string): Promise<boolean> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(MAX_SOURCE_BYTES)).finally(() => file.close());
    return bytesRead === MAX_SOURCE_BYTES || DEFAULT_EXPORT.test(decodeSource(buffer.subarray(0, bytesRead), path));
  } catch {
    return true;
  }
}
