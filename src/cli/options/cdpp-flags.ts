import { UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { flag, switchFlag, type FlagValues } from './flags.js';

export const CDPP_FLAGS = {
  events: flag('<file>', 'for a CD++ model: its .ev file'),
  classes: flag('<file>', 'for a CD++ model: a .ts or .js file that exports its atomic classes'),
  cdppQuirks: switchFlag('read .val files as CD++ does: drop a last line that has no line end, and wrap cells round'),
  cdppSkipPending: switchFlag('queue no value that equals the pending one, as some classic builds of CD++ do'),
};

export type CdppFlags = Partial<FlagValues<typeof CDPP_FLAGS>>;

/** A CD++ model takes these flags as parameters. */
export function cdppParams(path: string, flags: CdppFlags): Params {
  const { events, classes, cdppQuirks: quirks, cdppSkipPending: skipPending } = flags;
  const given = Object.entries({ events, classes, quirks, skipPending }).filter(([, value]) => value !== undefined);
  if (given.length > 0 && !isCdppModel(path)) {
    throw new UsageError('--events, --classes, --cdpp-quirks and --cdpp-skip-pending are for .ma files');
  }
  return Object.fromEntries(given);
}
