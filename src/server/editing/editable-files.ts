import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, show } from '../../core/errors.js';
import { decodeSource } from '../../files/reading/source-text.js';
import { writeAtomically } from '../../files/writing/atomic-write.js';
import { futureRealPath } from '../../files/writing/destination.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { isInside, partsOf } from '../folder/paths.js';
import type { StoredText, TextToSave } from '../shared/editor-protocol.js';
import { HttpError } from '../shared/http-error.js';
import { decodeText, encodeLike } from './encodings.js';

const MAX_BYTES = 64_000_000;
const OWNER_WRITES = 0o200;
const EDITABLE = /\.(ddml\.json|ma|val|map)$/i;

/**
 * Reads and writes the editor's files in the served folder. A file's version is the hash of its bytes, and a save must
 * name the version that it replaces. Every method is synchronous, so no other request can come between that check and
 * the write.
 */
export class EditableFiles {
  /** The folder must be given as a real path. */
  constructor(private readonly folder: string) {}

  /** Reads a file. Its text is left out if the caller already has the `known` version. */
  read(name: string, known?: string): StoredText {
    let version;
    try {
      const bytes = this.bytesOf(checkEditable(name));
      version = versionOf(bytes);
      if (bytes === undefined || version === known) return { name, version };
      return { name, version, text: isDiagramFile(name) ? decodeSource(bytes, name) : decodeText(bytes) };
    } catch (error) {
      return { name, version, error: messageOf(error) };
    }
  }

  /** Writes the files and returns their new versions. If any has changed since the caller read it, none is written. */
  save(files: readonly TextToSave[]): string[] {
    const earlier = files.map(({ name, version }) => {
      const bytes = this.bytesOf(checkEditable(name));
      if (versionOf(bytes) === version) return bytes;
      throw new HttpError(409, version === undefined ? `${name} exists already` : `${name} has changed on disk`);
    });
    return files.map(({ name, text }, index) => {
      const before = earlier[index];
      const bytes = before && decodeText(before) === text ? before : encodeLike(before, text);
      if (bytes !== before) this.write(name, bytes);
      return versionOf(bytes) as string;
    });
  }

  /** Returns undefined if there is no such file. */
  bytesOf(name: string): Buffer | undefined {
    const path = this.locate(name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) return undefined;
    if (!stats.isFile()) throw new HttpError(400, `${name} is not a file`);
    if (stats.size > MAX_BYTES) throw new HttpError(400, `${name} is over ${MAX_BYTES} bytes, the limit for editing`);
    return readFileSync(path);
  }

  write(name: string, content: string | Uint8Array): void {
    const path = this.locate(name);
    try {
      const { mode = OWNER_WRITES } = statSync(path, { throwIfNoEntry: false }) ?? {};
      if ((mode & OWNER_WRITES) === 0) throw new Error('it is read-only');
      writeAtomically(path, content);
    } catch (error) {
      throw new HttpError(500, `Cannot write ${name}: ${messageOf(error)}`);
    }
  }

  /** Returns the real path that a file has, or would have. It throws unless that path is inside the folder. */
  locate(name: string): string {
    const path = join(this.folder, ...partsOf(name));
    try {
      const real = futureRealPath(path);
      if (isInside(this.folder, real) && statSync(dirname(real)).isDirectory()) return real;
    } catch {
      // A missing folder gets the same error as one outside, so that the error tells nothing about the rest of the
      // disk.
    }
    throw new HttpError(404, `The folder has no place for ${show(name)}`);
  }
}

function checkEditable(name: string): string {
  if (!EDITABLE.test(name)) throw new HttpError(400, `${show(name)} is no .ddml.json, .ma, .val or .map file`);
  return name;
}

function versionOf(bytes: Buffer | undefined): string | undefined {
  return bytes && createHash('sha256').update(bytes).digest('hex');
}
