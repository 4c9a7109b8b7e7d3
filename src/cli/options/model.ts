import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { show, UsageError } from '../../core/errors.js';
import { hint } from '../../core/names.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ENDING, isDiagramFile } from '../../formats/diagrams/paths.js';
import { locateFile, looksLikeFile } from '../../formats/loader/import-file.js';

const FILES = new Map([
  ['fire', 'fire/index.js'],
  ['devstone', 'devstone.js'],
  ['chain', 'chain.js'],
  ['phold', 'phold.js'],
  ['factory', 'factory/index.js'],
  ['ring', 'ring.js'],
  ['city', 'city/index.js'],
]);

export const BUILT_IN_NAMES = [...FILES.keys()];

/** The path of a built-in model, or of a user's model file. */
export function locateModel(name: string): string {
  const builtIn = FILES.get(name);
  if (builtIn !== undefined) return fileURLToPath(new URL(`../../benchmarks/${builtIn}`, import.meta.url));
  if (looksLikeFile(name) || isCdppModel(name) || isDiagramFile(name) || existsSync(name)) {
    return locateFile(name, 'model');
  }
  const files = ['.ts', '.js', '.mjs', '.ma', ENDING].map((ending) => name + ending).filter((file) => existsSync(file));
  const advice = files.length > 0 ? `Did you mean ${show(files[0])}?` : hint(name, BUILT_IN_NAMES);
  throw new UsageError(`There is no built-in model ${show(name)}. ${advice}`);
}
