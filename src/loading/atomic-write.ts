import { closeSync, fsyncSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** The ending of a file that was being written. Only a killed process leaves one behind. */
export const PARTIAL = '.partial';

/** Writes a file whole or not at all, even if the disk is full or the power fails. A private file stays private. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const partial = `${path}.${process.pid}${PARTIAL}`;
  try {
    // Whatever has that name is not written through, as it may be a link.
    rmSync(partial, { force: true });
    const file = openSync(partial, 'wx', statSync(path, { throwIfNoEntry: false })?.mode);
    try {
      writeFileSync(file, content);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}
