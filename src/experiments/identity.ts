import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { looksLikeFile } from '../loading/import-file.js';
import { show, UsageError } from '../model/errors.js';
import type { Design } from './design.js';

/** What a saved sweep must have in common with the one that resumes it, as text by subject. */
export type Facts = Readonly<Record<string, string>>;

/** The scheduler and the number of replications change no run's result, so they may differ. */
export function factsOf({ path, axes, until, options }: Design): Facts {
  const copy = String(options.copy ?? 'deep');
  return {
    'the model file': show(basename(path)),
    "the hash of the model file's text": hashOfFile(path),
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

function spell(values: readonly unknown[]): string {
  return values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : String(value))).join(',');
}

/** A checkout on another system may change the line ends. */
function hashOfFile(path: string): string {
  return createHash('sha256').update(readFileSync(path, 'latin1').replaceAll('\r', '')).digest('hex').slice(0, 16);
}
