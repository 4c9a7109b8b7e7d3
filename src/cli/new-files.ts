import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { shownName } from '../cdpp/files.js';
import { FileError, messageOf } from '../model/errors.js';
import { writeResult } from './output.js';

/** Writes the files, by path, and says so. If one would replace something that `mayReplace` refuses, it writes none. */
export function writeFiles(
  files: ReadonlyMap<string, string>,
  mayReplace: (existing: string, fresh: string) => boolean,
  refusal: string,
): void {
  const attempt = <Result>(path: string, action: () => Result): Result => {
    try {
      return action();
    } catch (cause) {
      throw new FileError(`Cannot write ${shownName(path)}: ${messageOf(cause)}`, { cause });
    }
  };
  const plans = Array.from(files, ([path, text]) => ({
    ...{ path, text },
    existing: existsSync(path) ? attempt(path, () => readFileSync(path, 'utf8')) : undefined,
  }));
  const kept = plans.filter(
    ({ text, existing }) => existing !== undefined && existing !== text && !mayReplace(existing, text),
  );
  if (kept.length > 0) {
    const names = kept.map(({ path }) => shownName(path)).join(', ');
    throw new FileError(`Nothing was written, because ${refusal}: ${names}. Use --out, or --force to overwrite`);
  }
  for (const { path, text, existing } of plans) {
    attempt(path, () => mkdirSync(dirname(path), { recursive: true }));
    if (existing !== text) writeResult(path, text);
    process.stdout.write(`${existing === text ? 'unchanged' : 'wrote'} ${shownName(path)}\n`);
  }
}
