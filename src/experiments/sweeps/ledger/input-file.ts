// Detects changes to the files that the results of a sweep depend on.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { FileUse } from '../../../formats/loader/dependencies/file-search.js';
import { readManifest } from '../../../formats/loader/modules/package-maps.js';

/** A file that the model uses, as it was when the sweep started. */
export interface InputFile extends FileUse {
  readonly path: string;
  /** The path relative to the model's folder, so that the folder can be moved and the sweep resumed. */
  readonly name: string;
  readonly hash: string;
  /** While this stays the same, the file need not be hashed again. */
  readonly stamp: string;
}

/** Whether the file's content differs from what it was when the sweep started. */
export function hasChanged({ path, stamp, hash }: InputFile): boolean {
  return stampOf(path) !== stamp && hashOfInput(path) !== hash;
}

/** A cheap sign of a change to a file: its size, change time and inode. */
export function stampOf(path: string): string {
  const facts = statSync(path, { throwIfNoEntry: false });
  return `${facts?.size} ${facts?.ctimeMs} ${facts?.ino}`;
}

/** Hashes the part of a file that can affect a run. */
export function hashOfInput(path: string): string {
  try {
    if (basename(path) !== 'package.json') return hashOfFile(path);
    // The other fields of a package.json change with every install, and mean nothing to a run.
    const { type, imports, exports } = readManifest(path) ?? {};
    return createHash('sha256')
      .update(JSON.stringify([type, imports, exports]))
      .digest('hex')
      .slice(0, 16);
  } catch {
    return 'unreadable';
  }
}

/** Hashes a file without its carriage returns, since a checkout on another system may change the line ends. */
export function hashOfFile(path: string): string {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(1 << 16);
  const file = openSync(path, 'r');
  try {
    for (let size; (size = readSync(file, buffer)) > 0;) {
      hash.update(buffer.toString('latin1', 0, size).replaceAll('\r', ''));
    }
  } finally {
    closeSync(file);
  }
  return hash.digest('hex').slice(0, 16);
}
