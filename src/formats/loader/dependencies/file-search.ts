// Finds the files that a model may read, without running it. Imports are known for certain. Data files are guessed from
// patterns in the code.
import { realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { OWN_FILES } from '../../../files/own-files.js';
import { isFile } from '../../../files/reading/source-text.js';
import { filesOfPackage, dependenciesOf, type Dependencies } from './dependencies.js';

/**
 * How a run uses a file. `code` is read once by each thread, and a `description` (a diagram, or a file of CD++) once
 * for each run. A `package` file belongs to an installed package. The model reads `data` itself, at any time. A file is
 * only `mentioned` if the code names it but also writes files, so that it may be an output.
 */
export type FileKind = 'code' | 'description' | 'package' | 'data' | 'mentioned';

export interface FileUse {
  readonly kind: FileKind;
  /** Whether the file comes from an option or a parameter, so that a resumed sweep may do without it. */
  readonly isOptional: boolean;
}

export const IMPORTABLE = /\.([cm]?[jt]s|tsx|json|wasm|node)$/i;
const CODE_FILE = /\.([cm]?[jt]s|tsx)$/i;
const FILE_NAME = /(['"`])([^'"`\n]{1,200}\.\w{1,8})\1/g;
const READ_BY_NAME = /\b(?:readFile|readFileSync|createReadStream)\(\s*(?:new\s+URL\(\s*)?(['"`])([^'"`\n]+)\1/g;
const READS = /\b(readFile|createReadStream|openSync|open\(|import\(|require\()/;
/** Matches a call whose first argument is a literal name, and a list of imports in which none is renamed. */
const PLAIN_USE = /\w+\(\s*(?:new\s+URL\(\s*)?(['"`])[^'"`$\n]*\1\s*[,)]|\bimport\s*\{(?![^}]*\bas\b)[^}]*\}/g;
const WRITES = /\b(writeFile|appendFile|createWriteStream|writeSync|write\()/;
/** A bare `write(` is missing here, since it may only print. */
const KEEPS_RESULTS =
  /\b(writeFile|appendFile|createWriteStream|copyFile|open(Sync)?\(|fetch\(|child_process|node:(sqlite|https?|net))/;
const NO_DEPENDENCIES: Dependencies = { files: [], packages: [], absent: [], code: '' };

/**
 * Collects the files that it finds in `found`. Call `follow` on the model first, since the other methods search its
 * code.
 */
export class FileSearch {
  readonly found = new Map<string, FileUse>();
  /** Whether the model imports a package. The code of a package is not searched, so it may read or write anything. */
  importsPackage = false;
  private readonly codes = new Map<string, string>();
  private readonly namedByUrl: string[] = [];

  /** A package may have thousands of files, so those are listed only on request. */
  constructor(private readonly withPackages: boolean) {}

  get readsFiles(): boolean {
    return this.someCode((code) => READS.test(code));
  }

  /** Whether the code reads a file whose name is not written out in the call. */
  get readsComputedNames(): boolean {
    return this.someCode((code) => READS.test(code.replace(PLAIN_USE, '')));
  }

  /** Whether the code writes files, or hands its results to another program. */
  get keepsResults(): boolean {
    return this.someCode((code) => KEEPS_RESULTS.test(code));
  }

  /** Adds a file, and all that it imports or includes. */
  async follow(path: string, isOptional: boolean): Promise<void> {
    const isCode = CODE_FILE.test(path);
    if (path.startsWith(OWN_FILES) || !this.add(path, isCode ? 'code' : 'description', isOptional)) return;
    const home = isCode ? realpathSync(path) : path;
    // An error is left for the import of the file to report.
    const { files, packages, code } = await dependenciesOf(home).catch(() => NO_DEPENDENCIES);
    if (isCode) this.codes.set(home, code);
    for (const file of files) {
      if (!isCode || CODE_FILE.test(file)) await this.follow(file, isOptional);
      else if (file.endsWith('.json') && !isNamedByUrl(file, code)) this.add(file, 'code', isOptional);
      else this.namedByUrl.push(file);
    }
    this.importsPackage ||= packages.length > 0;
    for (const name of this.withPackages ? packages : []) {
      for (const file of filesOfPackage(name, home)) if (IMPORTABLE.test(file)) this.add(file, 'package', isOptional);
    }
  }

  /** Adds files as in `readFileSync('rates.csv')` and `new URL('rates.csv', import.meta.url)`. */
  addNamedData(): void {
    for (const file of this.filesNamedIn(READ_BY_NAME)) this.add(file, 'data', true);
    const kind = this.guessedKind;
    for (const file of this.namedByUrl) this.add(file, kind, true);
  }

  /** Adds the files that the values of parameters name. `folder` is that of the model. */
  async addValues(values: readonly string[], folder: string): Promise<void> {
    const kind = this.guessedKind;
    for (const file of values.flatMap((value) => placesOf(value, folder))) {
      if (CODE_FILE.test(file)) await this.follow(file, true);
      else this.add(file, kind, true);
    }
  }

  /** Adds the files that any string in the code names, such as the default of a parameter. */
  addQuotedNames(): void {
    const kind = this.guessedKind;
    for (const file of this.filesNamedIn(FILE_NAME)) if (!CODE_FILE.test(file)) this.add(file, kind, true);
  }

  private get guessedKind(): FileKind {
    return this.someCode((code) => WRITES.test(code)) ? 'mentioned' : 'data';
  }

  private someCode(test: (code: string) => boolean): boolean {
    return [...this.codes.values()].some(test);
  }

  private filesNamedIn(pattern: RegExp): string[] {
    return [...this.codes].flatMap(([path, code]) =>
      [...code.matchAll(pattern)].flatMap(([, , name]) => placesOf(name, dirname(path))),
    );
  }

  private add(path: string, kind: FileKind, isOptional: boolean): boolean {
    if (this.found.has(path) || !isFile(path)) return false;
    this.found.set(path, { kind, isOptional });
    return true;
  }
}

/** Returns both paths that a name may mean: from the working folder, and from the folder of the code. */
export function placesOf(name: string, folder: string): string[] {
  return [resolve(name), resolve(folder, name)];
}

function isNamedByUrl(file: string, code: string): boolean {
  return [...code.matchAll(/new\s+URL\(([^,]*),/g)].some(([, name]) => name.includes(basename(file)));
}
