// Finds the files and packages that a model depends on, by reading its files and without running any.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { explained, show, UsageError } from '../../../core/errors.js';
import { hasModuleSyntax, isFile, isTypeScript } from '../../../files/reading/source-text.js';
import { findFile, isCdppModel } from '../../cdpp/files.js';
import { isDiagramFile, resolveFile } from '../../diagrams/paths.js';
import { dependenciesOfCdpp } from './cdpp-dependencies.js';
import { codeOf, importsOf } from '../modules/imports.js';
import { installedManifest, nearestManifest, packageNameOf } from '../modules/package-maps.js';
import { declarationFileOf, isOwnPackage, resolveImport } from '../modules/resolution.js';
import { tsconfigFilesOf } from '../typescript/tsconfig.js';

const CODE_FILE = /\.([cm]?[jt]s|tsx)$/i;
const OWN_URL = /new\s+URL\(\s*(['"`])([^'"`$:]+)\1\s*,\s*import\.meta\.url\s*\)/g;
const REQUIRE = /(?<![\w$.])require\(\s*(['"])([^'"\n]+)\1\s*\)/g;

/** Returns the files to send for a package that `importer` imports. */
export type PackageRule = (name: string, importer: string) => Iterable<string>;

/** What one file refers to directly. */
export interface Dependencies {
  readonly files: readonly string[];
  readonly packages: readonly string[];
  /** The specifiers of imports that lead nowhere. */
  readonly absent: readonly string[];
  /** The JavaScript that Node runs for the file. It is empty if the file is not code. */
  readonly code: string;
}

/**
 * Returns the absolute `paths` together with all that they depend on, directly or not. `homeOf` gives the path from
 * which a module will resolve its imports.
 */
export async function withDependencies(
  paths: Iterable<string>,
  mostBytes: number,
  forPackage: PackageRule,
  homeOf = (path: string): string => path,
): Promise<string[]> {
  const found = new Set<string>();
  let bytes = 0;
  const add = (path: string): void => {
    if (!isFile(path)) throw new UsageError(`There is no file ${path} to send`);
    if (!found.has(path) && (bytes += statSync(path).size) > mostBytes) {
      throw new UsageError(`With ${path}, there is over ${mostBytes / 1e6} MB to send`);
    }
    found.add(path);
  };
  const toRead = new Set(paths);
  // The loop also visits the files that it adds.
  for (const path of toRead) {
    add(path);
    const { files, packages, absent } = await dependenciesOf(CODE_FILE.test(path) ? homeOf(path) : path);
    if (absent.length > 0) throw new UsageError(`${path} imports ${show(absent[0])}, which is not there`);
    for (const file of files) toRead.add(file);
    for (const name of packages) for (const file of forPackage(name, homeOf(path))) add(file);
  }
  return [...found];
}

export async function dependenciesOf(path: string): Promise<Dependencies> {
  return CODE_FILE.test(path)
    ? dependenciesOfCode(path)
    : { files: await dependenciesOfData(path), packages: [], absent: [], code: '' };
}

/** Lists all files of an installed package and of its dependencies. A missing package is left for the run to report. */
export function* filesOfPackage(name: string, importer: string, seen = new Set<string>()): Generator<string> {
  const manifest = installedManifest(name, importer)?.path;
  if (manifest === undefined || name === 'warpdevs') return;
  // Even if the package has been seen, this may be another link to it.
  yield manifest;
  // Node looks for its dependencies from where it really is.
  const folder = realpathSync(dirname(manifest));
  if (seen.has(folder)) return;
  seen.add(folder);
  yield* filesIn(folder);
  const lists = JSON.parse(readFileSync(manifest, 'utf8')) as Record<string, object>;
  for (const other of Object.keys({
    ...lists.dependencies,
    ...lists.peerDependencies,
    ...lists.optionalDependencies,
  })) {
    yield* filesOfPackage(other, join(folder, 'package.json'), seen);
  }
}

/** `above` holds the real paths of the enclosing folders, so that a link back to one of them is not followed. */
function* filesIn(folder: string, above: readonly string[] = []): Generator<string> {
  const real = realpathSync(folder);
  if (above.some((other) => join(other, sep).startsWith(join(real, sep)))) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name === 'node_modules' || entry.name.startsWith('.') || /\.(d\.[cm]?ts|map|md)$/.test(entry.name)) {
      continue;
    }
    const path = join(folder, entry.name);
    // A link may lead nowhere.
    const stats = entry.isSymbolicLink() && existsSync(path) ? statSync(path) : entry;
    if (stats.isDirectory()) yield* filesIn(path, [...above, real]);
    else if (stats.isFile()) yield path;
  }
}

async function dependenciesOfData(path: string): Promise<string[]> {
  if (isCdppModel(path)) return dependenciesOfCdpp(path);
  if (!isDiagramFile(path)) return [];
  const { project, top } = new (await import('../diagrams/diagram-set.js')).DiagramSet(path);
  const diagram = project.diagramAt(top);
  const models = diagram.kind === 'coupled' ? diagram.components.map(({ model }) => model) : [];
  const names = models
    .flatMap((model) => ['file' in model && model.file, 'classes' in model && model.classes])
    .filter((name) => typeof name === 'string');
  return names.map((name) => resolve(resolveFile(top, name))).map((file) => findFile(file) ?? file);
}

/** Imports are resolved just as the module hooks resolve them. */
async function dependenciesOfCode(path: string): Promise<Dependencies> {
  let code: string, consulted: readonly string[], imported: string[];
  try {
    ({ code, consulted } = codeOf(path));
    imported = await importsOf(path, code);
  } catch (error) {
    throw explained('Cannot read the imports', error);
  }
  const files = Array.from(code.matchAll(OWN_URL), ([, , name]) => fileURLToPath(new URL(name, pathToFileURL(path))));
  const [packages, absent]: string[][] = [[], []];
  let isAliased = false;
  const required = Array.from(code.matchAll(REQUIRE), ([, , specifier]) => specifier);
  for (const specifier of new Set([...imported, ...consulted, ...required])) {
    const { url, missing, external, manifest } = resolveImport(specifier, path);
    if (missing !== undefined && imported.includes(specifier) && !specifier.startsWith('/')) absent.push(specifier);
    isAliased ||= url !== undefined && manifest === undefined && !specifier.startsWith('.');
    const named = url ?? missing;
    const declarations = named !== undefined && consulted.includes(specifier) ? declarationFileOf(named) : undefined;
    files.push(...[url && fileURLToPath(url), declarations, manifest].filter((file) => file !== undefined));
    if (required.includes(specifier) && url === undefined) files.push(...requiredFile(specifier, path));
    if (external !== undefined && !isBuiltin(external) && !isOwnPackage(external)) {
      packages.push(packageNameOf(external));
    }
  }
  if (isTypeScript(path) || isAliased) files.push(...tsconfigFilesOf(path));
  // Node reads such a file as a module or as CommonJS according to the `type` in its package.json.
  if (path.endsWith('.js') && !hasModuleSyntax(code)) files.push(nearestManifest(path)?.path ?? path);
  return { files: files.filter(isFile), packages, absent, code };
}

/** `require` tries more endings than `import`. */
function requiredFile(specifier: string, importer: string): string[] {
  try {
    return /^[.#]/.test(specifier) ? [createRequire(importer).resolve(specifier)] : [];
  } catch {
    return [];
  }
}
