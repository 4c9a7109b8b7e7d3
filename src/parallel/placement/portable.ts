// Placement options with files in them, as the command line and threads take them.
import { UsageError } from '../../core/errors.js';
import { locateFile, looksLikeFile } from '../../formats/loader/import-file.js';
import { checkPlacement, type Allocator, type PlacementOptions, type Relocator } from './options.js';
import { readAssignments, readRules } from '../../formats/placement-tables.js';

type Portable<Choice, Code> = Exclude<Choice, Code> | (string & {}) | URL;

/** A file is a table if it ends in .csv, .tsv or .txt, and else exports a function by default. */
export interface PortablePlacement extends Pick<PlacementOptions, 'activityView'> {
  readonly allocator?: Portable<PlacementOptions['allocator'], Allocator>;
  readonly relocator?: Portable<PlacementOptions['relocator'], Relocator>;
}

const TABLE = /\.(csv|tsv|txt)$/i;

/** Checks the options, reads their tables and makes their other paths absolute. */
export function locatePlacement({ allocator, relocator, activityView }: PortablePlacement): PortablePlacement {
  const located: Record<string, unknown> = { allocator, relocator, activityView };
  const builtIn = { ...located };
  for (const role of ['allocator', 'relocator'] as const) {
    const choice = located[role];
    if (typeof choice === 'function') {
      throw new UsageError(
        `Code cannot cross threads, so ${role} must be a name, a list, or a file that exports it by default`,
      );
    }
    if (!(choice instanceof URL || (typeof choice === 'string' && (TABLE.test(choice) || looksLikeFile(choice))))) {
      continue;
    }
    builtIn[role] = undefined;
    located[role] = TABLE.test(String(choice))
      ? (role === 'allocator' ? readAssignments : readRules)(choice)
      : locateFile(choice, role);
  }
  checkPlacement(builtIn);
  return located;
}
