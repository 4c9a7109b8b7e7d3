// Reads a model in the format of CD++, Wainer's toolkit for DEVS and Cell-DEVS, and builds an ordinary coupled model
// from it. There are four stages. `text/` expands the macros, and splits the `.ma` file into groups of keys and values.
// `structure/` reads those groups into an outline of the model, and `rules/` parses the rules of its cells.
// `network.ts` and `space.ts` then build the model, and have the rules compiled. Mistakes are collected in `Problems`,
// so that one reading reports many.
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../../core/errors.js';
import type { Coupled } from '../../core/modelling/definition.js';
import type { OwnClasses } from './atomics/classes.js';
import { findFile, readSource } from './files.js';
import { buildCoupled } from './network.js';
import { usesTuples } from './space.js';
import { readEvents, type Event } from './structure/data-files.js';
import { withDirectLinks } from './structure/direct-links.js';
import { readOutline, walk, type CoupledGroup } from './structure/outline.js';
import { GroupDirectory } from './structure/rule-groups.js';
import { readGroups } from './text/groups.js';
import { expand, MOST_MODEL_CHARACTERS } from './text/macros.js';
import { Problems } from './text/problems.js';
import { SourceError, type SourceFile } from './text/source.js';

export interface CdppOptions {
  /** The path of an `.ev` file. */
  readonly events?: string;
  /** Whether to read files of values exactly as CD++ does, even where that is unlikely to be what was meant. */
  readonly quirks?: boolean;
  /** Whether a cell with a transport delay skips a new value that equals the value that is already pending. */
  readonly skipPending?: boolean;
  /** The user's own atomic classes. */
  readonly classes?: OwnClasses;
}

export interface CdppModel {
  readonly definition: Coupled;
  readonly outline: CoupledGroup;
  /** The warnings and remarks. A model that was read has no errors. */
  readonly problems: Problems;
}

/** Reads and builds a model. If it has mistakes, this throws one error that lists them. */
export function readCdppModel(
  path: string,
  { events: eventsPath, quirks = false, skipPending = false, classes }: CdppOptions = {},
): CdppModel {
  const problems = new Problems();
  const file = readGiven(path, MOST_MODEL_CHARACTERS);
  const folder = dirname(findFile(path) as string);
  const directory = new GroupDirectory(readGroups(expand(file, folder, problems), problems), problems);
  const top = directory.groups.get('top');
  if (top === undefined) throw new SourceError({ file, offset: 0 }, 'there is no group [top]');
  const outline = problems.attempt(top.place, () =>
    readOutline(top, directory, { folder, problems, hasQuirks: quirks, skipsPending: skipPending }, classes),
  ) as CoupledGroup;
  problems.throwAny();
  const eventFile = eventsPath === undefined ? undefined : readGiven(eventsPath);
  const events = eventFile === undefined ? new Map<string, Event[]>() : readEvents(eventFile, outline.inputs);
  if (eventFile !== undefined && events.size === 0) {
    problems.warn({ file: eventFile, offset: 0 }, 'this file has no events');
  }
  const hasTuples =
    [...walk(outline)].some((each) => each.outline.kind === 'space' && usesTuples(each.outline)) ||
    [...events.values()].some((list) => list.some(([, value]) => typeof value !== 'number'));
  const definition = problems.attempt(top.place, () =>
    buildCoupled(withDirectLinks(outline), hasTuples, problems, events),
  ) as Coupled;
  problems.throwAny();
  for (const group of directory.groups.values()) group.remarkOnIgnored();
  return { definition, outline, problems };
}

/** Reads a file that the user named directly, so that a failure is a usage error and not a mistake in the model. */
export function readGiven(path: string, mostBytes?: number): SourceFile {
  try {
    return readSource(path, '.', mostBytes);
  } catch (cause) {
    throw new UsageError(`Cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
}
