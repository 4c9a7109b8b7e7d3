import { explaining, FileError } from '../../core/errors.js';
import { writeAtomically } from '../../files/writing/atomic-write.js';
import { flag } from '../options/flags.js';

export const JSON_FLAG = flag.switch('print the results as one JSON object');

/** Sends what a model prints to standard error from now on. Returns what writes to the real standard output. */
export function reserveStandardOutput(): (text: string) => Promise<unknown> {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return (text) => new Promise((resolve) => write(text, resolve));
}

export function writeResult(path: string, content: string | Uint8Array): void {
  explainWriteError(path, () => writeAtomically(path, content));
}

/** Runs `action`, and turns any error of it into one that names the file. */
export function explainWriteError<Result>(path: string, action: () => Result): Result {
  return explaining(`Cannot write ${path}`, action, FileError);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
}
