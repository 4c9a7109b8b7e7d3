// Finds the files that a command reads, without running any.
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findFile, isCdppModel } from '../cdpp/files.js';
import { isDiagramFile } from '../diagrams/paths.js';
import { looksLikeFile } from '../loading/import-file.js';
import { filesOfPackage, needsOf } from '../loading/needs.js';

export interface Inputs {
  /** The path of the model. */
  readonly model?: string;
  /** All the flags of the command, as the parser gives them. */
  readonly flags?: object;
  /** The values of the parameters. One that names a file is taken to be read by the model. */
  readonly values?: readonly unknown[];
  readonly others?: readonly Input[];
}

export interface Input {
  /** Or a descriptor. */
  readonly path: string | number;
  /** For messages. */
  readonly role: string;
  readonly flag?: string;
}

const FILE_FLAGS = [
  'params',
  'events',
  'classes',
  'interrupts',
  'palette',
  'file',
  'creds',
  'tlsCa',
  'tlsCert',
  'tlsKey',
];
/** These take the name of a built-in choice, or else a file. */
const PLUG_IN_FLAGS = ['scheduler', 'copy', 'stateSaving', 'allocator', 'relocator', 'trace'];
const OWN_FILES = fileURLToPath(new URL('../', import.meta.url));
const CODE_FILE = /\.([cm]?[jt]s|tsx)$/i;
const IMPORTABLE = /\.([cm]?[jt]s|json|wasm|node)$/i;
const READ_BY_NAME = /\b(?:readFile|readFileSync|createReadStream)\(\s*(['"`])([^'"`$\n]+)\1/g;

/** `suspects` are the real paths of the files that are about to be replaced. They decide how far it is worth looking. */
export async function listInputs(inputs: Inputs, suspects: readonly string[]): Promise<Input[]> {
  const named = namedInputs(inputs);
  const needed: Input[] = [];
  for (const { path, role } of named) {
    if (typeof path !== 'string' || path.startsWith(OWN_FILES)) continue;
    if (!CODE_FILE.test(path) && !isCdppModel(path) && !isDiagramFile(path)) continue;
    const others = await allNeedsOf(path, suspects);
    for (const other of others) needed.push({ path: other, role: `a file that ${role} needs` });
  }
  return [...named, ...needed];
}

function namedInputs({ model, flags = {}, values = [], others = [] }: Inputs): Input[] {
  const found: Input[] = model === undefined ? [...others] : [{ path: model, role: 'the model' }, ...others];
  const add = (name: string, role: string, flag?: string): void => {
    const path = name.startsWith('file:') ? fileURLToPath(name) : name;
    // CD++'s files are found in any letter case.
    found.push({ path: findFile(path) ?? path, role, flag });
  };
  for (const [key, given] of Object.entries(flags)) {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const role = `the input of ${flag}`;
    for (const text of [given as unknown].flat().filter((each) => typeof each === 'string')) {
      const name = key === 'trace' ? text.split('=')[0] : text;
      if (key === 'interrupts' && name === '-') found.push({ path: 0, role, flag });
      else if (FILE_FLAGS.includes(key) || (PLUG_IN_FLAGS.includes(key) && isFileName(name))) add(name, role, flag);
    }
  }
  for (const value of values) {
    if (typeof value !== 'string' || !isFileName(value) || value.includes('\0')) continue;
    add(value, 'a parameter of the model');
    if (model !== undefined) found.push({ path: resolve(dirname(model), value), role: 'a parameter of the model' });
  }
  return found;
}

function isFileName(text: string): boolean {
  return looksLikeFile(text) || /\.[a-z]\w*$/i.test(text);
}

async function allNeedsOf(path: string, suspects: readonly string[]): Promise<string[]> {
  // A package may have thousands of files.
  const mayBeInPackage = suspects.some((file) => IMPORTABLE.test(file) || statSync(file).nlink > 1);
  const toRead = new Set([path]);
  const others: string[] = [];
  // The loop also visits the files that it adds.
  for (const file of toRead) {
    try {
      const { files, packages, code } = await needsOf(file);
      for (const needed of files) toRead.add(needed);
      for (const [, , name] of code.matchAll(READ_BY_NAME)) others.push(resolve(name), resolve(dirname(file), name));
      for (const name of mayBeInPackage ? packages : []) {
        for (const part of filesOfPackage(name, file)) if (IMPORTABLE.test(part)) others.push(part);
      }
    } catch {
      // A file that cannot be read is for the run to report, if that needs it at all.
    }
  }
  return [...toRead, ...others].slice(1);
}
