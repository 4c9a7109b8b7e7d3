// Finds the files that a model needs, without running any.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { init, parse } from 'es-module-lexer';
import { findFile, isCdppModel } from '../cdpp/files.js';
import { isDiagramFile, resolveFile } from '../diagrams/paths.js';
import { explained, show, UsageError } from '../model/errors.js';
import { needsOfCdpp } from './cdpp-needs.js';
import * as hooks from './hooks.js';
import { decodeSource } from './source-text.js';

const CODE_FILE = /\.m?[jt]s$/i;
const OWN_URL = /new\s+URL\(\s*(['"`])([^'"`$:]+)\1\s*,\s*import\.meta\.url\s*\)/g;
const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;

/** Is told of each package that is imported, and gives the files to send for it. */
export type PackageRule = (name: string, importer: string) => Iterable<string>;

/** The absolute `paths`, and all that they are seen to need. `homeOf` says from where a module will look for its imports. */
export async function withNeeds(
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
    const { files, packages } = CODE_FILE.test(path)
      ? await needsOfCode(homeOf(path))
      : { files: await needsOfData(path), packages: [] };
    for (const file of files) toRead.add(file);
    for (const name of packages) for (const file of forPackage(name, homeOf(path))) add(file);
  }
  return [...found];
}

/** All files of an installed package and of those that it depends on. One that is missing is for the run to report. */
export function* filesOfPackage(name: string, importer: string, seen = new Set<string>()): Generator<string> {
  const manifest = findManifest(name, dirname(importer));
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

function findManifest(name: string, folder: string): string | undefined {
  const manifest = join(folder, 'node_modules', name, 'package.json');
  if (isFile(manifest)) return manifest;
  return folder === dirname(folder) ? undefined : findManifest(name, dirname(folder));
}

/** `above` are the real folders that it is in, to which a link may lead back. */
function* filesIn(folder: string, above: readonly string[] = []): Generator<string> {
  const real = realpathSync(folder);
  if (above.some((other) => join(other, sep).startsWith(join(real, sep)))) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name === 'node_modules' || entry.name.startsWith('.') || /\.(d\.[cm]?ts|map|md)$/.test(entry.name)) {
      continue;
    }
    const path = join(folder, entry.name);
    // A link may lead nowhere.
    const facts = entry.isSymbolicLink() && existsSync(path) ? statSync(path) : entry;
    if (facts.isDirectory()) yield* filesIn(path, [...above, real]);
    else if (facts.isFile()) yield path;
  }
}

async function needsOfData(path: string): Promise<string[]> {
  if (isCdppModel(path)) return needsOfCdpp(path);
  if (!isDiagramFile(path)) return [];
  const { project, top } = new (await import('./diagram-set.js')).DiagramSet(path);
  const diagram = project.diagramAt(top);
  const models = diagram.kind === 'coupled' ? diagram.components.map(({ model }) => model) : [];
  const names = models
    .flatMap((model) => ['file' in model && model.file, 'classes' in model && model.classes])
    .filter((name) => typeof name === 'string');
  return names.map((name) => resolve(resolveFile(top, name))).map((file) => findFile(file) ?? file);
}

/** Imports are found as the loader finds them. */
async function needsOfCode(path: string): Promise<{ files: string[]; packages: string[] }> {
  const parentURL = pathToFileURL(path).href;
  const context = { conditions: [], importAttributes: {}, importAssertions: {}, format: undefined, parentURL };
  let source: string, specifiers: string[];
  try {
    const asItIs = (): { format: 'module'; source: string } => ({
      format: 'module',
      source: decodeSource(readFileSync(path), path),
    });
    source = (await hooks.load(parentURL, context, asItIs)).source as string;
    await init();
    specifiers = parse(source, path)[0].flatMap(({ specifier }) => specifier ?? []);
  } catch (error) {
    throw explained('Cannot read the imports', error);
  }
  const files = Array.from(source.matchAll(OWN_URL), ([, , name]) => fileURLToPath(new URL(name, parentURL))).filter(
    isFile,
  );
  const packages: string[] = [];
  for (const specifier of specifiers) {
    if (specifier.startsWith('.')) {
      const { url } = await hooks.resolve(specifier, context, (found) => ({ url: new URL(found, parentURL).href }));
      if (!isFile(fileURLToPath(url))) throw new UsageError(`${path} imports ${show(specifier)}, which is not there`);
      files.push(fileURLToPath(url));
    } else if (!isBuiltin(specifier) && !/^warpdevs(\/|$)/.test(specifier)) {
      packages.push(PACKAGE_NAME.exec(specifier)?.[0] ?? specifier);
    }
  }
  return { files, packages };
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}
