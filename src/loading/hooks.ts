// Module hooks for users' files. They leave real ES modules behind, since any wrapper around imported names would be paid
// for in every transition. They never wait, so they serve on the importing thread as well as on Node's loader thread.
import { readFileSync, statSync } from 'node:fs';
import { createRequire, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { decodeSource } from './source-text.js';

const OWN_FILES = new URL('../../', import.meta.url).href;
const MODULE_SYNTAX = /^\s*(export\s|import\s*[\w{*'"])/m;

export const resolve: ResolveHook = (specifier, context, next) => {
  if (isRequire(context)) return next(specifier, context);
  // A model must use the copy of the package that runs it, wherever its file is.
  if (/^warpdevs(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const { parentURL } = context;
  if (!/^\.\.?(\/|$)/.test(specifier) || parentURL === undefined || !isUsersFile(parentURL)) {
    return next(specifier, context);
  }
  const spellings = [specifier, specifier.replace(/\.(m?)js$/, '.$1ts')];
  for (const ending of ['.ts', '.js', '/index.ts', '/index.js']) spellings.push(specifier + ending);
  const exists = (spelling: string): boolean =>
    statSync(new URL(spelling, parentURL), { throwIfNoEntry: false })?.isFile() === true;
  return next(spellings.find((spelling) => exists(spelling)) ?? specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith('file:') || isRequire(context)) return next(url, context);
  const path = fileURLToPath(url);
  const isTypeScript = /\.m?ts$/i.test(path);
  if (!isTypeScript && !(/\.m?js$/.test(path) && isUsersFile(url))) return next(url, context);
  const text = decodeSource(readFileSync(path), path);
  // A .js file that imports or exports is a module, whatever the nearest package.json says.
  if (path.endsWith('.js') && !MODULE_SYNTAX.test(text)) return next(url, context);
  return { format: 'module', source: isTypeScript ? stripTypes(text, path) : text, shortCircuit: true };
};

/** Only hooks on the importing thread hear of `require`. It is left alone, so that it does the same on every Node. */
function isRequire({ conditions = [] }: { readonly conditions?: Iterable<string> }): boolean {
  return [...conditions].includes('require');
}

function isUsersFile(url: string): boolean {
  return (
    url.startsWith('file:') && !url.startsWith(OWN_FILES) && (!url.includes('/node_modules/') || /\.m?ts$/.test(url))
  );
}

/** Lines stay where they are, so stack traces need no source map. */
function stripTypes(text: string, path: string): string {
  const { transform } = createRequire(import.meta.url)('sucrase') as typeof import('sucrase');
  try {
    return transform(text.replace(/\r(?!\n)/g, '\n'), { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    const place = loc === undefined ? path : `${path}:${loc.line}:${loc.column}`;
    throw new Error(`${place}: ${message.replace(/ \(\d+:\d+\)$/, '')}`, { cause: error });
  }
}
