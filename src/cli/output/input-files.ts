// Finds the files that a command reads, without running any.
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findFile, isCdppModel } from '../../formats/cdpp/files.js';
import { FileSearch, IMPORTABLE, placesOf } from '../../formats/loader/dependencies/file-search.js';
import { looksLikeFile } from '../../formats/loader/import-file.js';
import { optionNames } from '../../simulation/options/table.js';
import { CREDENTIAL_FLAGS } from '../options/cluster-flags.js';
import { spellFlag } from '../options/flags.js';

/** What a command was given, from which the files that it reads are found. */
export interface Inputs {
  /** The path of the model. */
  readonly model?: string;
  /** All the flags of the command, as the parser gives them. */
  readonly flags?: object;
  /** The values of the parameters. One that names a file counts as an input if the model may read it. */
  readonly values?: readonly unknown[];
  readonly others?: readonly Input[];
}

export interface Input {
  /** A path, or a file descriptor. */
  readonly path: string | number;
  /** What the file is to the command, for messages. */
  readonly role: string;
  readonly flag?: string;
  /** Whether it is data that the model's own code seems to read. */
  readonly isData?: boolean;
}

const FILE_FLAGS = ['params', 'events', 'classes', 'interrupts', 'palette', 'file', ...Object.keys(CREDENTIAL_FLAGS)];
/** These flags take the name of a built-in choice, or else a file. */
const PLUG_IN_FLAGS = [...optionNames(({ plugIn }) => plugIn !== undefined), 'trace'];

/**
 * `targets` are the real paths of the files that are about to be replaced. Packages are slow to search, so they are
 * searched only if a target could be one of their files.
 */
export async function listInputs(inputs: Inputs, targets: readonly string[]): Promise<Input[]> {
  const withPackages = targets.some((file) => IMPORTABLE.test(file) || statSync(file).nlink > 1);
  const named = namedInputs(inputs);
  const found = [...named, ...(inputs.others ?? [])];
  for (const { path, role } of named) {
    if (typeof path !== 'string') continue;
    const values = path === inputs.model ? (inputs.values ?? []).filter((value) => typeof value === 'string') : [];
    found.push(...(await inputsNeededBy(resolve(path), role, values, withPackages)));
  }
  return found;
}

/** Whether the code of a model may have results that are not printed. */
export async function mayWriteFiles(inputs: Inputs): Promise<boolean> {
  const search = new FileSearch(false);
  for (const { path } of namedInputs(inputs)) if (typeof path === 'string') await search.follow(resolve(path), false);
  return search.keepsResults || search.importsPackage;
}

function namedInputs({ model, flags = {} }: Inputs): Input[] {
  const found: Input[] = model === undefined ? [] : [{ path: model, role: 'the model' }];
  for (const [key, given] of Object.entries(flags)) {
    const flag = spellFlag(key);
    const role = `the input of ${flag}`;
    for (const text of [given as unknown].flat().filter((each) => typeof each === 'string')) {
      const name = key === 'trace' ? text.split('=')[0] : text;
      if (key === 'interrupts' && name === '-') found.push({ path: 0, role, flag });
      else if (FILE_FLAGS.includes(key) || (PLUG_IN_FLAGS.includes(key) && isFileName(name))) {
        found.push({ path: inAnyCase(name.startsWith('file:') ? fileURLToPath(name) : name), role, flag });
      }
    }
  }
  return found;
}

async function inputsNeededBy(path: string, role: string, values: string[], withPackages: boolean): Promise<Input[]> {
  const search = new FileSearch(withPackages);
  await search.follow(path, false);
  // The events and the classes of a CD++ model are parameters.
  const isCdpp = isCdppModel(path);
  const mayReadValues = isCdpp || search.readsComputedNames || search.importsPackage;
  const texts = mayReadValues ? values.filter((value) => !value.includes('\0')) : [];
  const places = texts.flatMap((value) => placesOf(value, dirname(path)));
  const named = isCdpp ? places.map(inAnyCase) : places;
  await search.addValues(named, dirname(path));
  search.addNamedData();
  if (search.readsComputedNames) search.addQuotedNames();
  search.found.delete(path);
  return Array.from(search.found, ([file, { kind }]) => ({
    path: file,
    role: named.includes(file) ? 'a parameter of the model' : `a file that ${role} needs`,
    isData: kind === 'data' || kind === 'mentioned',
  }));
}

/** CD++'s files are found in any letter case. */
function inAnyCase(path: string): string {
  return findFile(path) ?? path;
}

function isFileName(text: string): boolean {
  return looksLikeFile(text) || /\.[a-z]\w*$/i.test(text);
}
