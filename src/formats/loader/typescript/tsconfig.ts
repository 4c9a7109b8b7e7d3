// The few settings of the nearest tsconfig.json that change what a program does.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { isFile, readSource } from '../../../files/reading/source-text.js';
import { matchPattern } from '../modules/package-maps.js';

interface CompilerOptions {
  readonly target?: string;
  readonly useDefineForClassFields?: boolean;
  readonly verbatimModuleSyntax?: boolean;
  readonly isolatedModules?: boolean;
  readonly baseUrl?: string;
  readonly paths?: unknown;
  /** The folder of the file that sets `paths`. */
  readonly pathsFolder?: string;
}

export interface Settings {
  /** Whether class fields are defined, as in JavaScript, or only assigned. Unknown without a tsconfig.json that says so. */
  readonly definesFields?: boolean;
  /** Whether an import that gives no value still runs its file. */
  readonly keepsImports?: boolean;
  /** Whether the members of an imported `const enum` are read at run time. */
  readonly isIsolated?: boolean;
}

interface Tsconfig {
  readonly options: CompilerOptions;
  /** The tsconfig.json and the files that it extends. */
  readonly files: readonly string[];
}

const require = createRequire(import.meta.url);
const byFolder = new Map<string, Tsconfig>();

export function settingsOf(file: string): Settings {
  const { target, useDefineForClassFields, verbatimModuleSyntax, isolatedModules } = tsconfigOf(file).options;
  const byTarget = typeof target === 'string' ? !/^es([356]|201\d|202[01])$/i.test(target) : undefined;
  return {
    definesFields: useDefineForClassFields ?? byTarget,
    keepsImports: verbatimModuleSyntax === true || undefined,
    isIsolated: verbatimModuleSyntax === true || isolatedModules === true || undefined,
  };
}

/** Where `paths` and `baseUrl` send a specifier. */
export function aliasedPaths(specifier: string, importer: string): string[] {
  const { paths, baseUrl, pathsFolder = '' } = tsconfigOf(importer).options;
  const [targets, star = ''] = matchPattern(paths, specifier);
  const names = Array.isArray(targets) ? targets.map((target) => String(target).split('*').join(star)) : [];
  return [...names, ...(baseUrl === undefined ? [] : [specifier])].map((name) => resolve(baseUrl ?? pathsFolder, name));
}

/** The files that hold a file's settings, if any of those matters. */
export function tsconfigFilesOf(file: string): readonly string[] {
  const { options, files } = tsconfigOf(file);
  const values: unknown[] = [...(Object.values(settingsOf(file)) as unknown[]), options.paths, options.baseUrl];
  return values.some((value) => value !== undefined) ? files : [];
}

function tsconfigOf(file: string): Tsconfig {
  const folder = dirname(file);
  if (folder === file || basename(folder) === 'node_modules') return { options: {}, files: [] };
  const path = join(folder, 'tsconfig.json');
  const found = byFolder.get(folder) ?? (isFile(path) ? readTsconfig(path, []) : tsconfigOf(folder));
  byFolder.set(folder, found);
  return found;
}

function readTsconfig(path: string, extending: readonly string[]): Tsconfig {
  const folder = dirname(path);
  const { extends: bases = [], compilerOptions } = (parseJson(path) ?? {}) as {
    extends?: string | string[];
    compilerOptions?: CompilerOptions;
  };
  const inherited = [bases]
    .flat()
    .flatMap((base) => findBase(String(base), path) ?? [])
    .filter((base) => !extending.includes(base))
    .map((base) => readTsconfig(base, [...extending, path]));
  const own = { ...compilerOptions };
  if ('baseUrl' in own) own.baseUrl = typeof own.baseUrl === 'string' ? resolve(folder, own.baseUrl) : undefined;
  if (own.paths !== undefined) own.pathsFolder = folder;
  return {
    options: Object.assign({}, ...inherited.map(({ options }) => options), own) as CompilerOptions,
    files: [path, ...inherited.flatMap(({ files }) => files)],
  };
}

/** A base that is not installed is passed over, as development packages often are not. */
function findBase(name: string, from: string): string | undefined {
  const folders = name.startsWith('.') ? [dirname(from)] : (createRequire(from).resolve.paths(name) ?? []);
  const spellings = [name, `${name}.json`, `${name}/tsconfig.json`];
  return folders.flatMap((folder) => spellings.map((spelling) => resolve(folder, spelling))).find(isFile);
}

/** As with `tsc`, what can be made of a damaged file still applies. */
function parseJson(path: string): unknown {
  let text: string;
  try {
    text = readSource(path);
  } catch {
    // A comment may be in another encoding.
    text = readFileSync(path, 'utf8');
  }
  try {
    return JSON.parse(text);
  } catch {
    // This parser allows comments and trailing commas, but takes time to load.
    return (require('jsonc-parser') as typeof import('jsonc-parser')).parse(text);
  }
}
