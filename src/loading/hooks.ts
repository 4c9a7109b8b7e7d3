// Module hooks for users' files. They run on Node's loader thread, and leave real ES modules behind, since any wrapper
// around imported names would be paid for in every transition.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { decodeSource } from './source-text.js';

const OWN_FILES = new URL('../../', import.meta.url).href;
const MODULE_SYNTAX = /^\s*(export\s|import\s*[\w{*'"])/m;

export const resolve: ResolveHook = (specifier, context, next) => {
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

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
  const path = fileURLToPath(url);
  const isTypeScript = /\.m?ts$/i.test(path);
  if (!isTypeScript && !(/\.m?js$/.test(path) && isUsersFile(url))) return next(url, context);
  const text = decodeSource(await readFile(path), path);
  // A .js file that imports or exports is a module, whatever the nearest package.json says.
  if (path.endsWith('.js') && !MODULE_SYNTAX.test(text)) return next(url, context);
  return { format: 'module', source: isTypeScript ? await stripTypes(text, path) : text, shortCircuit: true };
};

function isUsersFile(url: string): boolean {
  return (
    url.startsWith('file:') && !url.startsWith(OWN_FILES) && (!url.includes('/node_modules/') || /\.m?ts$/.test(url))
  );
}

/** Lines stay where they are, so stack traces need no source map. */
async function stripTypes(text: string, path: string): Promise<string> {
  const { transform } = await import('sucrase');
  try {
    return transform(text.replace(/\r(?!\n)/g, '\n'), { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    const place = loc === undefined ? path : `${path}:${loc.line}:${loc.column}`;
    throw new Error(`${place}: ${message.replace(/ \(\d+:\d+\)$/, '')}`, { cause: error });
  }
}
