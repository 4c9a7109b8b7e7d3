// The model that a command is given: the name of a built-in one or a file, and its parameters.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { show, UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { hint } from '../../core/names.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ENDING, isDiagramFile } from '../../formats/diagrams/paths.js';
import { locateFile, looksLikeFile } from '../../formats/loader/import-file.js';
import type { Inputs } from '../output/input-files.js';
import { AS_FOR_RUN, flag, type FlagValues } from './flags.js';
import { readParams } from './params-file.js';

/**
 * A sweep's ledger knows a model by the hash of its file. A built-in model has a fixed hash instead, that of its file
 * in release 0.1.0, so that a sweep resumes after an upgrade. The hash must change if the model's results do.
 */
export const BUILT_IN_MODELS = new Map([
  ['fire', { file: 'fire/index.js', hash: '04b78558e30c961b' }],
  ['devstone', { file: 'devstone.js', hash: 'a3df0c07b7fed760' }],
  ['chain', { file: 'chain.js', hash: '248240c8cf6dd70a' }],
  ['phold', { file: 'phold.js', hash: 'ee9c60e001809352' }],
  ['factory', { file: 'factory/index.js', hash: '3eece0917f3d4154' }],
  ['ring', { file: 'ring.js', hash: '888d76be104c2d2b' }],
  ['city', { file: 'city/index.js', hash: 'a80c4a56586f703f' }],
]);

export const BUILT_IN_NAMES = [...BUILT_IN_MODELS.keys()];
export const MODEL_ARGUMENT = ['<model>', 'a model file, or the name of a built-in model'] as const;

export const CDPP_FLAGS = {
  events: flag.text('<file>', 'for a CD++ model: its .ev file'),
  classes: flag.text('<file>', 'for a CD++ model: a .ts or .js file that exports its atomic classes'),
  cdppQuirks: flag.switch('read .val files as CD++ does: drop a last line that has no line end, and wrap cells round'),
  cdppSkipPending: flag.switch('queue no value that equals the pending one, as some classic builds of CD++ do'),
};

/** The flags that give a model its parameters, in commands other than `run` and `sweep`. */
export const MODEL_FLAGS = { ...CDPP_FLAGS, param: flag.pairs(AS_FOR_RUN) };

type ModelFlags = FlagValues<typeof MODEL_FLAGS> & { readonly params?: string };

/** Finds the model and gathers its parameters. `inputs` describes both to `guardOutputs`. */
export function readModel(name: string, flags: ModelFlags): { path: string; params: Params; inputs: Inputs } {
  const path = locateModel(name);
  const params = readParams(flags.params, { ...flags.param, ...cdppParams(path, flags) });
  return { path, params, inputs: { model: path, flags, values: Object.values(params) } };
}

/** The path of a built-in model, or of a user's model file. */
export function locateModel(name: string): string {
  const builtIn = BUILT_IN_MODELS.get(name)?.file;
  if (builtIn !== undefined) return fileURLToPath(new URL(`../../benchmarks/${builtIn}`, import.meta.url));
  if (looksLikeFile(name) || isCdppModel(name) || isDiagramFile(name) || existsSync(name)) {
    return locateFile(name, 'model');
  }
  const files = ['.ts', '.js', '.mjs', '.ma', ENDING].map((ending) => name + ending).filter((file) => existsSync(file));
  const advice = files.length > 0 ? `Did you mean ${show(files[0])}?` : hint(name, BUILT_IN_NAMES);
  throw new UsageError(`There is no built-in model ${show(name)}. ${advice}`);
}

/** A CD++ model takes these flags as parameters. */
export function cdppParams(path: string, flags: FlagValues<typeof CDPP_FLAGS>): Params {
  const { events, classes, cdppQuirks: quirks, cdppSkipPending: skipPending } = flags;
  const given = Object.entries({ events, classes, quirks, skipPending }).filter(([, value]) => value !== undefined);
  if (given.length > 0 && !isCdppModel(path)) {
    throw new UsageError('--events, --classes, --cdpp-quirks and --cdpp-skip-pending are for .ma files');
  }
  return Object.fromEntries(given);
}
