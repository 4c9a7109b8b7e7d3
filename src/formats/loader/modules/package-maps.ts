// Reads the `imports` and `exports` of a package.json by Node's rules. Node's own resolver cannot be asked on behalf of
// another file, and refuses a target that exists only as TypeScript.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isFile } from '../../../files/reading/source-text.js';

/** The parts of a package.json that matter for resolving imports. */
export interface Manifest {
  readonly path: string;
  readonly name?: string;
  readonly type?: string;
  readonly imports?: unknown;
  readonly exports?: unknown;
}

/** The package.json that governs a file. */
export function nearestManifest(file: string): Manifest | undefined {
  const folder = dirname(file);
  if (folder === file || basename(folder) === 'node_modules') return undefined;
  return readManifest(join(folder, 'package.json')) ?? nearestManifest(folder);
}

/** The package.json of the package that a file would get by this name. */
export function installedManifest(name: string, importer: string): Manifest | undefined {
  const folder = dirname(importer);
  if (folder === importer) return undefined;
  return readManifest(join(folder, 'node_modules', name, 'package.json')) ?? installedManifest(name, folder);
}

export function readManifest(path: string): Manifest | undefined {
  if (!isFile(path)) return undefined;
  try {
    return { ...(JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, '')) as object), path };
  } catch {
    // Node reports it, if it matters.
    return { path };
  }
}

export function packageNameOf(specifier: string): string {
  return /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
}

/**
 * Maps `#name`, or a specifier that starts with the package's name, to a path from the package's folder or to another
 * package.
 */
export function mapSpecifier(manifest: Manifest, specifier: string, conditions: readonly string[]): string | undefined {
  const { imports, exports } = manifest;
  const hasSubpaths = Object.keys(exports ?? {}).some((key) => key.startsWith('.'));
  const [target, star] = specifier.startsWith('#')
    ? matchPattern(imports, specifier)
    : matchPattern(hasSubpaths ? exports : { '.': exports }, `.${specifier.slice(packageNameOf(specifier).length)}`);
  const chosen = chooseTarget(target, conditions) ?? undefined;
  return star === undefined ? chosen : chosen?.split('*').join(star);
}

/** Returns the target of the key in `map` that fits `name` best, and the text that the key's `*` stands for. */
export function matchPattern(map: unknown, name: string): [target?: unknown, star?: string] {
  const entries = Object.entries((map ?? {}) as Record<string, unknown>);
  const exact = entries.find(([key]) => key === name);
  if (exact !== undefined) return [exact[1]];
  entries.sort(([a], [b]) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  for (const [key, target] of entries) {
    const [before, after] = key.split('*') as [string, string?];
    if (after !== undefined && name.length >= key.length && name.startsWith(before) && name.endsWith(after)) {
      return [target, name.slice(before.length, name.length - after.length)];
    }
  }
  return [];
}

/** `null` forbids the import, whereas after `undefined` the next condition is tried. */
function chooseTarget(target: unknown, conditions: readonly string[]): string | null | undefined {
  if (typeof target === 'string' || target === null) return target;
  if (Array.isArray(target)) {
    return target.map((each) => chooseTarget(each, conditions)).find((each) => typeof each === 'string');
  }
  return Object.entries((target ?? {}) as Record<string, unknown>)
    .filter(([condition]) => condition === 'default' || conditions.includes(condition))
    .map(([, inner]) => chooseTarget(inner, conditions))
    .find((chosen) => chosen !== undefined);
}
