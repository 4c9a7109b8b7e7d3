import { basename } from 'node:path';
import { show, UsageError } from '../../../core/errors.js';
import { shownName } from '../../../formats/cdpp/files.js';
import { looksLikeFile } from '../../../formats/loader/import-file.js';
import type { Design } from '../design.js';
import { hashOfFile, type InputFile } from './input-file.js';

/** What a saved sweep must have in common with the one that resumes it, as text by subject. */
export type Facts = Readonly<Record<string, string>>;

/** The scheduler and the number of replications change no run's result, so they may differ. */
export function factsOf({ path, axes, until, options }: Design, modelHash = hashOfFile(path)): Facts {
  const copy = String(options.copy ?? 'deep');
  return {
    'the model file': show(basename(path)),
    "the hash of the model file's text": modelHash,
    'the list of parameters': JSON.stringify(axes.map(({ name }) => name)),
    ...Object.fromEntries(axes.map(({ name, values }) => [`the parameter ${show(name)}`, spell(values)])),
    '--until': String(until ?? "the model's own"),
    '--seed': String(options.seed),
    '--formalism': options.formalism ?? 'parallel',
    '--resolution': String(options.resolution ?? 'not set'),
    '--copy': looksLikeFile(copy) ? `a file with the hash ${hashOfFile(copy)}` : copy,
  };
}

export function checkFacts(saved: Facts, own: Facts, file: string): void {
  const brief = (text = 'missing'): string => (text.length > 200 ? `${text.slice(0, 200)}…` : text);
  for (const [subject, value] of Object.entries(own)) {
    if (saved[subject] === value) continue;
    throw new UsageError(
      `${file} is of another sweep: ${subject} is ${brief(saved[subject])} there, and ${brief(value)} here`,
    );
  }
}

/** `saved` are hashes by name. Refuses what is sure to matter, and returns warnings of the rest. */
export function checkInputs(saved: Facts, inputs: readonly InputFile[], file: string): string[] {
  const hashes = new Set(Object.values(saved));
  // A file outside the model's folder has another name once that folder has moved, so it is also known by its hash.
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
