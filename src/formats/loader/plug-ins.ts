// Options that take code, such as a scheduler or an allocator, may name a file that exports it by default. The thread
// that controls a run locates those files, and each thread that needs the code loads them.
import { show, UsageError } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';
import type { PlacementOptions } from '../../parallel/placement/options.js';
import { checkValues } from '../../simulation/options/settings.js';
import { RUN_OPTIONS, type OptionName, type PlugInSpec } from '../../simulation/options/table.js';
import type { EngineOptions } from '../../simulation/options/types.js';
import { readAssignments, readRules } from '../placement-tables.js';
import { importFile, locateFile, looksLikeFile } from './import-file.js';

const TABLE_FILE = /\.(csv|tsv|txt)$/i;

/** Checks the options without running any file, reads their tables, and makes their other paths absolute. */
export function locatePlugIns<Options extends object>(options: Options): Options {
  const located = mapPlugIns(options, locate);
  checkValues(
    mapPlugIns(located, (choice) => (isCodeFile(choice) ? undefined : choice)),
    'threads',
  );
  return located;
}

/** Replaces the files that `locatePlugIns` has found with what they export. */
export async function loadPlugIns(options: object): Promise<EngineOptions & PlacementOptions> {
  const files: [string, PlugInSpec][] = [];
  mapPlugIns(options, (choice, _, spec) => isCodeFile(choice) && files.push([choice, spec]));
  const exports = new Map<unknown, unknown>();
  for (const [path, { accepts, rule }] of files) {
    const { default: exported } = await importFile(path);
    if (!accepts(exported)) throw new UsageError(`${path} ${rule}, not ${show(exported)}`);
    exports.set(path, exported);
  }
  return mapPlugIns(options, (choice) => exports.get(choice) ?? choice);
}

/** The options with `change` applied to the path of each file of code. */
export function mapPlugInFiles<Options extends object>(options: Options, change: (path: string) => string): Options {
  return mapPlugIns(options, (choice) => (isCodeFile(choice) ? change(choice) : choice));
}

function locate(choice: unknown, name: string, { rows }: PlugInSpec): unknown {
  const isTable = (choice instanceof URL || typeof choice === 'string') && TABLE_FILE.test(String(choice));
  if (rows !== undefined && isTable) return rows === 'rules' ? readRules(choice) : readAssignments(choice);
  if (choice instanceof URL || isCodeFile(choice)) return locateFile(choice, name);
  if (typeof choice !== 'function' && !(isRecord(choice) && rows === undefined)) return choice;
  const forms = rows === undefined ? 'a name' : 'a name, a list';
  throw new UsageError(`Code cannot cross threads, so ${name} must be ${forms}, or a file that exports it by default`);
}

function isCodeFile(choice: unknown): choice is string {
  return typeof choice === 'string' && looksLikeFile(choice);
}

function mapPlugIns<Options extends object>(
  options: Options,
  change: (choice: unknown, name: string, spec: PlugInSpec) => unknown,
): Options {
  const entries = Object.entries(options).map(([name, choice]: [string, unknown]) => {
    const { plugIn, isPerWorker } = RUN_OPTIONS[name as OptionName];
    if (plugIn === undefined) return [name, choice];
    const changeOne = (each: unknown): unknown => change(each, name, plugIn);
    return [name, isPerWorker && Array.isArray(choice) ? choice.map(changeOne) : changeOne(choice)];
  });
  return Object.fromEntries(entries) as Options;
}
