// Finds the file and line at which an import has failed. Node's errors mostly lack them.
import { spawnSync } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf } from '../../../core/errors.js';
import { isFile, readSource } from '../../../files/reading/source-text.js';
import { importsOf } from './imports.js';
import { resolveImport } from './resolution.js';

const MOST_MILLISECONDS = 30_000;

/** Returns the place as `file:line`, if it can be found. `path` is the file whose import threw `error`. */
export async function placeOfFailure(error: unknown, path: string): Promise<string | undefined> {
  if (error instanceof SyntaxError) return placeIn(error.stack ?? '') ?? (await placeOfSyntaxError(error, path));
  const [, name, importer] = /['"](.*?)['"].* imported from (.*)/.exec(messageOf(error)) ?? [];
  if (importer === undefined || !isFile(importer)) return undefined;
  const isMeant = (specifier: string): boolean => {
    const { missing } = resolveImport(specifier, importer);
    return missing === undefined ? `${specifier}/`.startsWith(`${name}/`) : fileURLToPath(missing) === name;
  };
  const lines = readSource(importer).split('\n');
  const line = lines.findIndex((text) =>
    [...text.matchAll(/\b(?:from|import)[\s(]*(['"])(.*?)\1/g)].some((match) => isMeant(match[2])),
  );
  return line < 0 ? undefined : `${importer}:${line + 1}`;
}

/**
 * Node tells the place of a syntax error only if the error ends a process. So another process imports the files along
 * with a name that does not exist, which makes it compile them all and run none.
 */
async function placeOfSyntaxError(error: SyntaxError, path: string): Promise<string | undefined> {
  const files = new Set([path]);
  // The loop also visits the files that it adds. They include those that are imported only at run time.
  for (const file of files) {
    for (const specifier of await importsOf(file).catch(() => [])) {
      const { url } = resolveImport(specifier, file);
      if (url !== undefined) files.add(fileURLToPath(url));
    }
  }
  const imports = Array.from(files, (file) => `import ${JSON.stringify(pathToFileURL(file))};`);
  const flags = ['--import', new URL('../register.js', import.meta.url).href, '--input-type=module'];
  const { stderr } = spawnSync(process.execPath, flags, {
    input: `${imports.join('')} import { missing } from 'data:text/javascript,';`,
    encoding: 'utf8',
    timeout: MOST_MILLISECONDS,
  });
  return stderr.includes(error.message) ? placeIn(stderr) : undefined;
}

function placeIn(report: string): string | undefined {
  const [, file, line] = /^((?:file:|\/|[A-Z]:\\).*):(\d+)$/m.exec(report) ?? [];
  if (file === undefined) return undefined;
  return `${file.startsWith('file:') ? fileURLToPath(file) : file}:${line}`;
}
