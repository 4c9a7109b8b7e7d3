import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { FileError } from '../../core/errors.js';
import { shownName } from '../../files/shown-name.js';
import { makeFolder } from '../../files/writing/destination.js';
import { guardOutputs } from './guard.js';
import type { Inputs } from './input-files.js';
import { explainWriteError, writeResult } from './results.js';

export interface Overwriting {
  /** Whether any file may be replaced that is not an input. */
  readonly force: boolean;
  /** Says, in the error, why the existing files are kept. */
  readonly refusal: string;
  /** Recognizes a file that the same command wrote, which it may always bring up to date. */
  readonly isEarlierOutput?: (existing: string, fresh: string) => boolean;
}

/** Writes the files, by path, and says so. If one would replace something that must be kept, it writes none. */
export async function writeFiles(
  files: ReadonlyMap<string, string>,
  inputs: Inputs,
  { force, refusal, isEarlierOutput }: Overwriting,
): Promise<void> {
  const plans = Array.from(files, ([path, text]) => {
    // Reading a FIFO would wait for a writer.
    const isFile = existsSync(path) && statSync(path).isFile();
    const existing = isFile ? explainWriteError(shownName(path), () => readFileSync(path, 'utf8')) : undefined;
    const isOurs = existing === undefined || existing === text || isEarlierOutput?.(existing, text) === true;
    return { path, text, existing, isOurs };
  });
  await guardOutputs(
    plans
      .filter(({ text, existing }) => existing !== text)
      .map(({ path, isOurs }) => ({ flag: '--out', path: shownName(path), makesFolders: true, updates: () => isOurs })),
    inputs,
  );
  const kept = plans.filter(({ isOurs }) => !isOurs && !force);
  if (kept.length > 0) {
    const names = kept.map(({ path }) => shownName(path)).join(', ');
    throw new FileError(`Nothing was written, because ${refusal}: ${names}. Use --out, or --force to overwrite`);
  }
  for (const { path, text, existing } of plans) {
    explainWriteError(shownName(path), () => makeFolder(dirname(path)));
    if (existing !== text) writeResult(path, text);
    process.stdout.write(`${existing === text ? 'unchanged' : 'wrote'} ${shownName(path)}\n`);
  }
}
