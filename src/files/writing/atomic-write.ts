import { closeSync, constants, fsyncSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { sleep, writeOutput } from './blocking-write.js';
import { destinationOf } from './destination.js';

/** The ending of a file that was being written. Only a killed process leaves one behind. */
export const PARTIAL = '.partial';
/** How much of a file's name its partial file keeps. At four bytes each, the name still fits in 255 bytes. */
const KEPT_CHARACTERS = 55;
const WAITS_FOR_A_RENAME_MS = [10, 20, 50, 100, 200, 400, 800];

/**
 * Writes a file whole or not at all, even if the disk is full or the power fails. A private file stays private.
 * A symbolic link is written through. A FIFO, a device or an open descriptor is written to, and stays what it is.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const file = new AtomicFile(path);
  try {
    file.write(content);
    file.commit();
  } finally {
    file.close();
  }
}

/**
 * A file that is written piece by piece, under a temporary name that `commit` changes to the real one. Closing it
 * without a commit leaves the old file as it was.
 */
export class AtomicFile {
  private readonly descriptor: number;
  private mustClose: boolean;
  private pendingRename: { readonly from: string; readonly to: string } | undefined = undefined;

  constructor(path: string) {
    const destination = destinationOf(path);
    this.mustClose = destination.kind !== 'descriptor';
    if (destination.kind === 'descriptor') {
      this.descriptor = destination.descriptor;
    } else if (destination.kind === 'special') {
      this.descriptor = openSync(destination.path, constants.O_WRONLY);
    } else {
      const to = destination.path;
      const stem = Array.from(basename(to)).slice(0, KEPT_CHARACTERS).join('');
      const from = join(dirname(to), `${stem}.${process.pid}${PARTIAL}`);
      // An old file of that name is removed and not overwritten, since it may be a link to another file.
      rmSync(from, { force: true });
      this.descriptor = openSync(from, 'wx', statSync(to, { throwIfNoEntry: false })?.mode);
      this.pendingRename = { from, to };
    }
  }

  write(content: string | Uint8Array): void {
    writeOutput(this.descriptor, content);
  }

  commit(): void {
    if (this.pendingRename !== undefined) fsyncSync(this.descriptor);
    this.release();
    if (this.pendingRename !== undefined) renameWithRetries(this.pendingRename.from, this.pendingRename.to);
    this.pendingRename = undefined;
  }

  close(): void {
    try {
      this.release();
    } finally {
      if (this.pendingRename !== undefined) rmSync(this.pendingRename.from, { force: true });
    }
  }

  private release(): void {
    if (!this.mustClose) return;
    this.mustClose = false;
    closeSync(this.descriptor);
  }
}

/**
 * The pauses between attempts at a rename, in milliseconds. Windows refuses to rename over a file that is open, as it
 * briefly is in a reader, an indexer or a virus scanner.
 */
export function waitsForRename(): readonly number[] {
  return process.platform === 'win32' ? WAITS_FOR_A_RENAME_MS : [];
}

/** Whether a rename may have failed because another program has the file open. */
export function isHeldOpen(error: unknown): boolean {
  return ['EPERM', 'EBUSY', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '');
}

function renameWithRetries(from: string, to: string): void {
  for (const waitMs of waitsForRename()) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!isHeldOpen(error)) throw error;
      sleep(waitMs);
    }
  }
  renameSync(from, to);
}
