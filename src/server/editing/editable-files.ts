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

/** The editor's files in the served folder. All is synchronous, so no other request comes between a check and a write. */
export class EditableFiles {
  /** `folder` is a real path. */
  constructor(private readonly folder: string) {}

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

  /** Gives the new versions. If any file is not the one that the sender knows, it writes none. */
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

  /** The real path that a file has, or would have. */
  locate(name: string): string {
    const path = join(this.folder, ...partsOf(name));
    try {
      const real = futureRealPath(path);
      if (isInside(this.folder, real) && statSync(dirname(real)).isDirectory()) return real;
    } catch {
      // What is missing gets the same answer as what is outside.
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
