import { init, parse } from 'es-module-lexer';
import { isTypeScript, readSource } from '../../../files/reading/source-text.js';
import { transpile, type Translation } from '../typescript/transpile.js';

/** A code file as it is loaded. */
export function codeOf(path: string): Translation {
  return isTypeScript(path) ? transpile(path) : { code: readSource(path), consulted: [] };
}

/** The specifiers that it imports, at once or later. Those that are worked out at run time cannot be seen. */
export async function importsOf(path: string, code?: string): Promise<string[]> {
  await init();
  return parse(code ?? codeOf(path).code, path)[0].flatMap(({ specifier }) => specifier ?? []);
}
