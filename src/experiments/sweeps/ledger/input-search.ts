import { dirname, relative, resolve, sep } from 'node:path';
import { findFile, isCdppModel } from '../../../formats/cdpp/files.js';
import { FileSearch } from '../../../formats/loader/dependencies/file-search.js';
import { looksLikeFile } from '../../../formats/loader/import-file.js';
import { optionNames } from '../../../simulation/options/table.js';
import type { Design } from '../design.js';
import { hashOfInput, stampOf, type InputFile } from './input-file.js';

/**
 * Finds the files that the results of a sweep depend on, without running any of them. Packages can be large, so their
 * files are included only on request.
 */
export async function inputsOf({ path, axes, options }: Design, withPackages: boolean): Promise<InputFile[]> {
  const folder = dirname(path);
  const search = new FileSearch(withPackages);
  const textsOf = (isWanted: (name: string) => boolean): string[] =>
    axes.flatMap(({ name, values }) => (isWanted(name) ? values.filter((value) => typeof value === 'string') : []));
  await search.follow(path, false);
  for (const name of textsOf((param) => isCdppModel(path) && ['events', 'classes'].includes(param))) {
    await search.follow(findFile(name) ?? resolve(name), false);
  }
  for (const name of optionNames(({ plugIn }) => plugIn !== undefined)) {
    const choice: unknown = Reflect.get(options, name);
    if (typeof choice === 'string' && looksLikeFile(choice)) await search.follow(choice, true);
  }
  search.addNamedData();
  if (search.readsFiles) {
    await search.addValues(
      textsOf(() => true),
      folder,
    );
    search.addQuotedNames();
  }
  return Array.from(search.found, ([file, use]) => {
    const name = relative(folder, file).replaceAll(sep, '/');
    return { path: file, name, ...use, stamp: stampOf(file), hash: hashOfInput(file) };
  });
}
