import { FileError, messageOf } from '../../core/errors.js';
import { writeAtomically } from '../../files/writing/atomic-write.js';

/** Sends what a model prints to standard error from now on. Returns what writes to the real standard output. */
export function reserveStandardOutput(): (text: string) => Promise<unknown> {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return (text) => new Promise((resolve) => write(text, resolve));
}

export function writeResult(path: string, content: string | Uint8Array): void {
  try {
    writeAtomically(path, content);
  } catch (cause) {
    throw new FileError(`Cannot write ${path}: ${messageOf(cause)}`, { cause });
  }
}
