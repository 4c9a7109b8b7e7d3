// Node's module hooks for users' files: they resolve imports as TypeScript does, and translate TypeScript as it is
// loaded. The result is a real ES module, because any wrapper around imported names would be paid for in every
// transition. The hooks work both on the importing thread and on Node's loader thread.
import { statSync, writeSync } from 'node:fs';
import type { LoadFnOutput, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { OWN_FILES_URL } from '../../../files/own-files.js';
import { hasModuleSyntax, isFile, isTypeScript, readSource } from '../../../files/reading/source-text.js';
import { isOwnPackage, resolveImport } from './resolution.js';

export type Transpiler = typeof import('../typescript/transpile.js');

/**
 * Hooks on the importing thread cannot await an import, so they are handed this. The loader thread imports it on
 * demand.
 */
let transpiler: Transpiler | undefined;
let hasWarned: Int32Array;

export function initialize(data: { hasWarned: Int32Array; transpiler?: Transpiler }): void {
  ({ hasWarned, transpiler } = data);
}

export const resolve: ResolveHook = (specifier, context, next) => {
  if (isRequire(context)) return next(specifier, context);
  const { parentURL = '', conditions } = context;
  const { url, external = specifier } = isUsersFile(parentURL)
    ? resolveImport(specifier, fileURLToPath(parentURL), [...conditions])
    : {};
  // A model must use the copy of the package that runs it, wherever its file is.
  if (isOwnPackage(external)) return next(external, { ...context, parentURL: import.meta.url });
  if (url !== undefined) warnIfStale(fileURLToPath(url));
  return next(url?.href ?? specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith('file:') || isRequire(context)) return next(url, context);
  const path = fileURLToPath(url);
  // This includes the JSON files of packages, since the transpiler drops the `with { type: 'json' }` of every import.
  if (path.endsWith('.json')) return { format: 'json', source: readSource(path), shortCircuit: true };
  if (!isUsersFile(url)) return next(url, context);
  if (isTypeScript(path)) {
    const format = /\.cts$/i.test(path) ? 'commonjs' : 'module';
    const translate = ({ transpile }: Transpiler): LoadFnOutput => ({
      format,
      source: transpile(path).code,
      shortCircuit: true,
    });
    return transpiler === undefined ? import('../typescript/transpile.js').then(translate) : translate(transpiler);
  }
  if (!/\.m?js$/.test(path)) return next(url, context);
  const source = readSource(path);
  if (path.endsWith('.js') && !hasModuleSyntax(source)) return next(url, context);
  return { format: 'module', source, shortCircuit: true };
};

/**
 * Only hooks on the importing thread are called for `require`. They leave it alone, so that it does the same on every
 * Node.
 */
function isRequire({ conditions = [] }: { readonly conditions?: Iterable<string> }): boolean {
  return [...conditions].includes('require');
}

function isUsersFile(url: string): boolean {
  if (!url.startsWith('file:')) return false;
  return isTypeScript(new URL(url).pathname) || !(url.startsWith(OWN_FILES_URL) || url.includes('/node_modules/'));
}

/** Warns, once in a process, of a JavaScript file that is older than the TypeScript file beside it. */
function warnIfStale(path: string): void {
  const source = path.replace(/\.([cm]?)js$/, '.$1ts');
  if (source === path || !isFile(source) || statSync(source).mtimeMs <= statSync(path).mtimeMs) return;
  if (Atomics.exchange(hasWarned, 0, 1) === 1) return;
  // The streams of the loader thread may not be flushed before the process ends.
  writeSync(2, `warning: JavaScript imports ${path}, which is older than ${source}. Compile it again, or delete it.\n`);
}
