import { dirname } from 'node:path';
import { findFile } from '../../cdpp/files.js';
import { readGiven } from '../../cdpp/model.js';
import { readGroups, word } from '../../cdpp/text/groups.js';
import { expand, MOST_MODEL_CHARACTERS } from '../../cdpp/text/macros.js';
import { Problems } from '../../cdpp/text/problems.js';

const FILE_KEYS = ['initialcellsvalue', 'initialmapvalue', 'initialvariablesvalue'];
const INCLUDE = /^[^\S\n]*#include[^\S\n]*\([^\S\n]*"?([^)\n]*?)"?[^\S\n]*\)/gim;

/**
 * Lists the includes and the files of initial values that a `.ma` file names. A missing one is left for the run to
 * report.
 */
export function dependenciesOfCdpp(path: string): string[] {
  const [file, folder] = [readGiven(path, MOST_MODEL_CHARACTERS), dirname(path)];
  const groups = [...readGroups(expand(file, folder), new Problems()).values()];
  const names = [
    ...Array.from(file.text.matchAll(INCLUDE), ([, name]) => name),
    ...groups.flatMap((group) => FILE_KEYS.flatMap((key) => group.optional(key, word) ?? [])),
  ];
  return names.flatMap((name) => findFile(name, folder) ?? []);
}
