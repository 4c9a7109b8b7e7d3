// `run --dump-code DIR`: writes the code that a run has generated, formatted to be read.
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GeneratedCode } from '../../../core/code/evaluate.js';
import { attempt, FileError, messageOf } from '../../../core/errors.js';
import { writeAtomically } from '../../../files/writing/atomic-write.js';
import { makeFolder } from '../../../files/writing/destination.js';
import { gatherCode } from '../../../parallel/transport/code-relay.js';
import { format } from '../../../vendor/prettier.js';
import type { Output } from '../../output/guard.js';
import { warn } from '../../output/results.js';

/** The first line of each file. No file without it is ever replaced. */
const MARK = '// Written by warpdevs run --dump-code, to be read. Changing this file does not change a run.\n';
/** Windows takes these names for devices, whatever their extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

export interface CodeDump {
  /** For `guardOutputs`. */
  readonly outputs: readonly Output[];
  /** Calls `run`, and then writes all code that was generated meanwhile, even if `run` has failed. */
  around(run: () => Promise<void>): Promise<void>;
}

export function planDump(folder: string): CodeDump {
  const holds = (name: string): boolean => name.endsWith('.js') && isDump(join(folder, name));
  return { outputs: [{ flag: '--dump-code', path: folder, holds }], around: (run) => dumpAfter(run, folder) };
}

async function dumpAfter(run: () => Promise<void>, folder: string): Promise<void> {
  const stopGathering = gatherCode();
  try {
    await run();
  } catch (error) {
    await writeDump(folder, stopGathering()).catch((failure) => warn([messageOf(failure)]));
    throw error;
  }
  await writeDump(folder, stopGathering());
}

async function writeDump(folder: string, pieces: readonly GeneratedCode[]): Promise<void> {
  const taken = new Set<string>();
  try {
    makeFolder(folder);
    for (const piece of pieces) writeAtomically(choosePath(folder, piece.label, taken), await fileText(piece));
  } catch (cause) {
    throw new FileError(`Cannot write the generated code to ${folder}: ${messageOf(cause)}`, { cause });
  }
}

/** Numbers the name until it is free. Names that some file system would take for equal count as equal. */
function choosePath(folder: string, label: string, taken: Set<string>): string {
  const [stem, ...tags] = label.split('.');
  for (let number = 1; ; number++) {
    const numbered = number === 1 ? stem : `${stem}-${number}`;
    const name = [DEVICE.test(numbered) || /^-|^$/.test(stem) ? `_${numbered}` : numbered, ...tags, 'js'].join('.');
    const folded = name.normalize('NFKC').toUpperCase().toLowerCase();
    if (taken.has(folded)) continue;
    taken.add(folded);
    const path = join(folder, name);
    if (lstatSync(path, { throwIfNoEntry: false }) === undefined || isDump(path)) return path;
  }
}

/** Whether a plain file, and not a link, was written by an earlier dump. */
function isDump(path: string): boolean {
  return attempt(() => lstatSync(path).isFile() && readFileSync(path, 'utf8').startsWith(MARK)) === true;
}

async function fileText({ label, description, parameters, body }: GeneratedCode): Promise<string> {
  const text = `${MARK}// ${description}
// Stack traces and profiles call it warpdevs:${label}. Their line numbers are those of the code before it was formatted.

function generated(${parameters.join(', ')}) {
${body}
}
`;
  // Rules that are nested very deeply can overflow Prettier's stack, and are then written as they are.
  return format(text, { parser: 'babel', printWidth: 120, singleQuote: true }).catch(() => text);
}
