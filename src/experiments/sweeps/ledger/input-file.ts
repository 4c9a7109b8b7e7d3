// A file that the results of a sweep depend on, and whether it has changed.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { FileUse } from '../../../formats/loader/dependencies/file-search.js';
import { readManifest } from '../../../formats/loader/modules/package-maps.js';

export interface InputFile extends FileUse {
  readonly path: string;
  /** From the model's folder, so that a sweep can move. */
  readonly name: string;
  readonly hash: string;
  /** While this is the same, so is the hash. */
  readonly stamp: string;
}

export function hasChanged({ path, stamp, hash }: InputFile): boolean {
  return stampOf(path) !== stamp && hashOfInput(path) !== hash;
}

export function stampOf(path: string): string {
  const facts = statSync(path, { throwIfNoEntry: false });
  return `${facts?.size} ${facts?.ctimeMs} ${facts?.ino}`;
}

export function hashOfInput(path: string): string {
  try {
    if (basename(path) !== 'package.json') return hashOfFile(path);
    // The rest of it changes with every install, and means nothing to a run.
    const { type, imports, exports } = readManifest(path) ?? {};
    return createHash('sha256')
      .update(JSON.stringify([type, imports, exports]))
      .digest('hex')
      .slice(0, 16);
  } catch {
    return 'unreadable';
  }
}

/** A checkout on another system may change the line ends. */
export function hashOfFile(path: string): string {
  const [hash, buffer, file] = [createHash('sha256'), Buffer.allocUnsafe(1 << 16), openSync(path, 'r')];
  try {
    for (let size; (size = readSync(file, buffer)) > 0;) {
      hash.update(buffer.toString('latin1', 0, size).replaceAll('\r', ''));
    }
  } finally {
    closeSync(file);
  }
  return hash.digest('hex').slice(0, 16);
}
