// The files that the results of a sweep depend on, found without running any.
import { realpathSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findFile, isCdppModel } from '../cdpp/files.js';
import { looksLikeFile } from '../loading/import-file.js';
import { filesOfPackage, needsOf, type Needs } from '../loading/needs.js';
import { isFile } from '../loading/source-text.js';
import type { Design } from './design.js';
import { hashOfInput, stampOf, type InputFile, type InputKind } from './input-file.js';

const OWN_FILES = fileURLToPath(new URL('../../', import.meta.url));
const IMPORTABLE = /\.([cm]?[jt]s|tsx|json|wasm|node)$/i;
const CODE_FILE = /\.([cm]?[jt]s|tsx)$/i;
const FILE_NAME = /(['"`])([^'"`\n]{1,200}\.\w{1,8})\1/g;
const READ_BY_NAME = /\b(?:readFile|readFileSync|createReadStream)\(\s*(?:new\s+URL\(\s*)?(['"`])([^'"`\n]+)\1/g;
const READS = /\b(readFile|createReadStream|openSync|open\(|import\(|require\()/;
const WRITES = /\b(writeFile|appendFile|createWriteStream|writeSync|write\()/;
const NO_NEEDS: Needs = { files: [], packages: [], absent: [], code: '' };

/** Packages can be large, so they are left out unless they are asked for. */
export async function inputsOf({ path, axes, options }: Design, withPackages: boolean): Promise<InputFile[]> {
  const search = new InputSearch(dirname(path), withPackages);
  const textsOf = (isWanted: (name: string) => boolean): string[] =>
    axes.flatMap(({ name, values }) => (isWanted(name) ? values.filter((value) => typeof value === 'string') : []));
  await search.follow(path, false);
  for (const name of textsOf((param) => isCdppModel(path) && ['events', 'classes'].includes(param))) {
    await search.follow(findFile(name) ?? resolve(name), false);
  }
  for (const choice of [options.scheduler, options.copy]) {
    if (typeof choice === 'string' && looksLikeFile(choice)) await search.follow(choice, true);
  }
  await search.guessData(textsOf(() => true));
  return [...search.found.values()];
}

class InputSearch {
  readonly found = new Map<string, InputFile>();
  private readonly codes = new Map<string, string>();
  private readonly mentioned: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly withPackages: boolean,
  ) {}

  async follow(path: string, isOptional: boolean): Promise<void> {
    const isCode = CODE_FILE.test(path);
    if (path.startsWith(OWN_FILES) || !this.add(path, isCode ? 'code' : 'description', isOptional)) return;
    const home = isCode ? realpathSync(path) : path;
    // Loading the file tells what is wrong with it.
    const { files, packages, code } = await needsOf(home).catch(() => NO_NEEDS);
    if (isCode) this.codes.set(home, code);
    for (const file of files) {
      if (!isCode || CODE_FILE.test(file)) await this.follow(file, isOptional);
      else if (file.endsWith('.json') && !isNamedByUrl(file, code)) this.add(file, 'code', isOptional);
      else this.mentioned.push(file);
    }
    for (const name of this.withPackages ? packages : []) {
      for (const file of filesOfPackage(name, home)) if (IMPORTABLE.test(file)) this.add(file, 'package', isOptional);
    }
  }

  /** Files that the code or the `values` of parameters name, from the working folder or from that of the code. */
  async guessData(values: readonly string[]): Promise<void> {
    const codes = [...this.codes];
    const namedIn = (pattern: RegExp): string[] =>
      codes.flatMap(([path, code]) =>
        [...code.matchAll(pattern)].flatMap(([, , name]) => placesOf(name, dirname(path))),
      );
    for (const file of namedIn(READ_BY_NAME)) this.add(file, 'data', true);
    const kind = codes.some(([, code]) => WRITES.test(code)) ? 'mentioned' : 'data';
    for (const file of this.mentioned) this.add(file, kind, true);
    if (!codes.some(([, code]) => READS.test(code))) return;
    for (const file of values.flatMap((value) => placesOf(value, this.folder))) {
      if (CODE_FILE.test(file)) await this.follow(file, true);
      else this.add(file, kind, true);
    }
    for (const file of namedIn(FILE_NAME)) if (!CODE_FILE.test(file)) this.add(file, kind, true);
  }

  private add(path: string, kind: InputKind, isOptional: boolean): boolean {
    if (this.found.has(path) || !isFile(path)) return false;
    const name = relative(this.folder, path).replaceAll(sep, '/');
    this.found.set(path, { path, name, kind, isOptional, stamp: stampOf(path), hash: hashOfInput(path) });
    return true;
  }
}

function isNamedByUrl(file: string, code: string): boolean {
  return [...code.matchAll(/new\s+URL\(([^,]*),/g)].some(([, name]) => name.includes(basename(file)));
}

function placesOf(name: string, folder: string): string[] {
  return [resolve(name), resolve(folder, name)];
}
