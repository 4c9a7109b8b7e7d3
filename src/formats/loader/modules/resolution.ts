// Works out which file an import refers to. The hooks, the transpiler and the search for a model's dependencies all use
// this, so that they agree.
import { isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile, isTypeScript } from '../../../files/reading/source-text.js';
import { installedManifest, mapSpecifier, nearestManifest, packageNameOf } from './package-maps.js';
import { aliasedPaths } from '../typescript/tsconfig.js';

export const IMPORT_CONDITIONS = ['node', 'import', 'node-addons'];
if ((process.features as { require_module?: boolean }).require_module === true) IMPORT_CONDITIONS.push('module-sync');

export interface Resolution {
  /** The file, if it is the user's and exists. */
  readonly url?: URL;
  /** Where the user's file would be, if it does not exist. */
  readonly missing?: URL;
  /** The specifier after any mapping, if it names a package or a module of Node. */
  readonly external?: string;
  /** The package.json that mapped the specifier. */
  readonly manifest?: string;
}

export function isOwnPackage(specifier: string): boolean {
  return /^warpdevs(\/|$)/.test(specifier);
}

export function resolveImport(specifier: string, importer: string, conditions = IMPORT_CONDITIONS): Resolution {
  if (/^(\.\.?(\/|$)|\/|file:)/.test(specifier)) {
    return findSource(new URL(specifier, pathToFileURL(importer)), importer);
  }
  if (isBuiltin(specifier) || isOwnPackage(specifier) || specifier.includes(':')) return { external: specifier };
  const [manifest, name] = [nearestManifest(importer), packageNameOf(specifier)];
  if (manifest !== undefined && (specifier.startsWith('#') || name === manifest.name)) {
    const target = mapSpecifier(manifest, specifier, conditions);
    if (target?.startsWith('./') === true) {
      return { ...findSource(new URL(target, pathToFileURL(manifest.path)), importer), manifest: manifest.path };
    }
    if (target !== undefined) return { external: target, manifest: manifest.path };
  }
  if (installedManifest(name, importer) !== undefined) return { external: specifier };
  const aliased = aliasedPaths(specifier, importer).map((path) => findSource(pathToFileURL(path), importer));
  return aliased.find(({ url }) => url !== undefined) ?? { external: specifier };
}

/** The `.d.ts` file that describes a JavaScript file, which need not exist itself. */
export function declarationFileOf(url: URL): string | undefined {
  const path = fileURLToPath(url);
  const spellings = [path.replace(/\.([cm]?)js$/, '.d.$1ts'), `${path}.d.ts`, `${path}/index.d.ts`];
  return spellings.find((spelling) => spelling !== path && isFile(spelling));
}

/** In a TypeScript file, `a.js` means `a.ts` if that exists. In a JavaScript file, it means `a.js` if that exists. */
function findSource(named: URL, importer: string): Resolution {
  const path = named.pathname;
  const sources = /\.[cm]?jsx?$/.test(path) ? [path.replace(/jsx?$/, 'ts'), path.replace(/jsx?$/, 'tsx')] : [];
  const spellings = isTypeScript(importer) ? [...sources, path] : [path, ...sources];
  for (const stem of [path, `${path.replace(/\/$/, '')}/index`]) {
    spellings.push(`${stem}.ts`, `${stem}.tsx`, `${stem}.js`);
  }
  for (const pathname of spellings) {
    const url = Object.assign(new URL(named), { pathname });
    if (isFile(url)) return { url };
  }
  return { missing: named };
}
