import { init, parse } from 'es-module-lexer';
import { isTypeScript, readSource } from '../../../files/reading/source-text.js';
import { transpile, type Translation } from '../typescript/transpile.js';

/** Returns the JavaScript that Node runs for a code file. */
export function codeOf(path: string): Translation {
  return isTypeScript(path) ? transpile(path) : { code: readSource(path), consulted: [] };
}

/** Lists the specifiers of a file's static and dynamic imports. Those that are computed at run time cannot be seen. */
export async function importsOf(path: string, code?: string): Promise<string[]> {
  await init();
  return parse(code ?? codeOf(path).code, path)[0].flatMap(({ specifier }) => specifier ?? []);
}
