import { Option, type Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { parseNumber, parseTime } from './parsers.js';
import type { DrawlogFlags } from '../commands/drawlog.js';

export interface CdppFlags {
  readonly events?: string;
  readonly classes?: string;
  readonly cdppQuirks?: boolean;
  readonly cdppSkipPending?: boolean;
}

export interface LogFlags {
  readonly log?: string;
  readonly logFormat?: 'classic' | 'indexed';
  readonly output?: string;
}

export function addCdppFlags(command: Command): Command {
  return command
    .option('--events <file>', 'for a CD++ model: its .ev file')
    .option('--classes <file>', 'for a CD++ model: a .ts or .js file that exports its atomic classes')
    .option(
      '--cdpp-quirks',
      'read .val files as CD++ does: drop a last line that has no line end, and wrap cells round',
    )
    .option('--cdpp-skip-pending', 'queue no value that equals the pending one, as some classic builds of CD++ do');
}

export function addLogFlags(command: Command): Command {
  return command
    .option('--log <file>', "for a CD++ model: write CD++'s message log")
    .addOption(
      new Option('--log-format <layout>', 'one file, or an index and a file for each model (default: classic)').choices(
        ['classic', 'indexed'],
      ),
    )
    .option('--output <file>', "for a CD++ model: write CD++'s output file");
}

/** The parameters that these flags stand for. */
export function cdppParams(
  path: string,
  { events, classes, cdppQuirks: quirks, cdppSkipPending: skipPending }: CdppFlags,
): Params {
  const given = Object.entries({ events, classes, quirks, skipPending }).filter(([, value]) => value !== undefined);
  if (given.length > 0 && !isCdppModel(path)) {
    throw new UsageError('--events, --classes, --cdpp-quirks and --cdpp-skip-pending are for .ma files');
  }
  return Object.fromEntries(given);
}

export function addCdppCommands(program: Command): void {
  addCdppFlags(program.command('drawlog'))
    .description('turn a CD++ log into .drw text and PNG frames')
    .argument('<log>', 'a classic log, or the index of one from CD++ 4.1')
    .option('--model <file>', 'the .ma file, for the first values, which a classic log may lack')
    .option('--space <name>', 'the cell space (default: the only one)')
    .option('--port <name>', 'a neighbor port, in place of the value')
    .option('--item <index>', 'of tuples (default: 0)', parseNumber)
    .option('--from <time>', 'leave out earlier frames', parseTime)
    .option('--until <time>', 'leave out later frames', parseTime)
    .option('--every <time>', 'draw at these intervals, and not whenever a cell emits', parseTime)
    .option('--out <file>', 'for the text (default: standard output, unless there is --png)')
    .option('--width <columns>', 'of a value (default: 10)', parseNumber)
    .option('--precision <decimals>', '(default: 3)', parseNumber)
    .option('--blank-zeros', 'leave the cells with 0 empty')
    .option('--png <folder>', 'write a picture of each frame here')
    .option('--palette <file>', 'a .pal file (default: shades of blue)')
    .option('--cell-size <pixels>', '(default: whatever makes about 600 across)', parseNumber)
    .action(async (log: string, flags: DrawlogFlags) =>
      (await import('../commands/drawlog.js')).drawlogCommand(log, flags),
    );
}
