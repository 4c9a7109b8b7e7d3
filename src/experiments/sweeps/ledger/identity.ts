// Decides whether a saved ledger belongs to the sweep that wants to resume from it.
import { basename } from 'node:path';
import { show, UsageError } from '../../../core/errors.js';
import { shownName } from '../../../files/shown-name.js';
import { looksLikeFile } from '../../../formats/loader/import-file.js';
import { RUN_OPTIONS } from '../../../simulation/options/table.js';
import type { Design } from '../design.js';
import { hashOfFile, type InputFile } from './input-file.js';

/**
 * What a saved sweep must have in common with the one that resumes it. The keys are stored in ledgers, and shown in
 * messages.
 */
export type Facts = Readonly<Record<string, string>>;

/** The scheduler and the number of replications are left out, since neither changes the result of any run. */
export function factsOf({ path, axes, until, options }: Design, modelHash = hashOfFile(path)): Facts {
  const copy = String(options.copy ?? RUN_OPTIONS.copy.default);
  return {
    'the model file': show(basename(path)),
    "the hash of the model file's text": modelHash,
    'the list of parameters': JSON.stringify(axes.map(({ name }) => name)),
    ...Object.fromEntries(axes.map(({ name, values }) => [`the parameter ${show(name)}`, spell(values)])),
    '--until': String(until ?? "the model's own"),
    '--seed': String(options.seed),
    '--formalism': String(options.formalism ?? RUN_OPTIONS.formalism.default),
    '--resolution': String(options.resolution ?? 'not set'),
    '--copy': looksLikeFile(copy) ? `a file with the hash ${hashOfFile(copy)}` : copy,
  };
}

/** Throws at the first fact that differs. `file` is the ledger's path, for the message. */
export function checkFacts(saved: Facts, own: Facts, file: string): void {
  const brief = (text = 'missing'): string => (text.length > 200 ? `${text.slice(0, 200)}…` : text);
  for (const [subject, value] of Object.entries(own)) {
    if (saved[subject] === value) continue;
    throw new UsageError(
      `${file} is of another sweep: ${subject} is ${brief(saved[subject])} there, and ${brief(value)} here`,
    );
  }
}

/**
 * Compares the model's files with the `saved` hashes, which are keyed by name. Throws if a file that the model surely
 * needs has changed, and returns warnings for files that it merely may read.
 */
export function checkInputs(saved: Facts, inputs: readonly InputFile[], file: string): string[] {
  const hashes = new Set(Object.values(saved));
  // A file outside the model's folder gets another relative name if that folder is moved, so its hash also identifies
  // it.
  const changed = inputs.filter(({ name, hash, isOptional }) =>
    Object.hasOwn(saved, name) ? saved[name] !== hash : !isOptional && !hashes.has(hash),
  );
  const lostSettings = Object.keys(saved).find(
    (name) =>
      basename(name) === 'tsconfig.json' && !inputs.some((input) => input.name === name || input.hash === saved[name]),
  );
  const name = changed.find(({ kind }) => kind !== 'mentioned')?.path ?? lostSettings;
  if (name !== undefined) {
    throw new UsageError(
      `${file} is of another sweep: ${shownName(name)}, which the model needs, has changed since. ` +
        'Restore it, or choose another folder',
    );
  }
  return changed.map(
    ({ path }) =>
      `${shownName(path)} has changed since the sweep began. If the model reads it, the runs are of two versions.`,
  );
}

function spell(values: readonly unknown[]): string {
  return values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : String(value))).join(',');
}
