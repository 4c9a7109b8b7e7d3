// Derives flags from the table of run options, so that a new option needs no change in the command line.
// A command names an option only to give it a place in its help, or a help text or a parser of its own.
import type { ParallelOptions } from '../../parallel/options.js';
import type { PortableOptions } from '../../simulation/options/types.js';
import { AS_FOR_RUN, type Flag } from './flags.js';
import { parseNumber } from './parsers.js';
import { optionNames, RUN_OPTIONS, type OptionName, type OptionSpec, type SharingCommand } from './run-option-table.js';

/** The options of any engine, with plug-ins named by their files. */
export type AnyOptions = PortableOptions & Omit<ParallelOptions, 'scheduler'>;

type Taker = 'run' | SharingCommand;
type FlagsFor<Name extends keyof AnyOptions> = { [Each in Name]: Flag<NonNullable<AnyOptions[Each]>> };

/** Declares the flags of these options, with the help texts of `run`. */
export function runFlags<Name extends OptionName & keyof AnyOptions>(...names: Name[]): FlagsFor<Name> {
  return Object.fromEntries(names.map((name) => [name, flagOf(name)])) as FlagsFor<Name>;
}

/** Declares the flags of these options for another command, whose help refers to that of `run`. */
export function asForRun<Name extends OptionName & keyof AnyOptions>(...names: Name[]): FlagsFor<Name> {
  return Object.fromEntries(names.map((name) => [name, flagOf(name, AS_FOR_RUN)])) as FlagsFor<Name>;
}

/** Appends the flags of those options that the table gives to `command`, and that `listed` lacks. */
export function withRunOptions<Listed extends object>(command: Taker, listed: Listed): Listed {
  const unlisted = namesFor(command).filter((name) => !(name in listed));
  const help = command === 'run' ? undefined : AS_FOR_RUN;
  return { ...listed, ...Object.fromEntries(unlisted.map((name) => [name, flagOf(name, help)])) };
}

/** Picks the run options that were given out of a command's parsed flags, as far as they pass `test`. */
export function runOptionsIn(command: Taker, flags: object, test = (spec: OptionSpec) => 'flag' in spec): AnyOptions {
  const names: string[] = namesFor(command).filter((name) => test(RUN_OPTIONS[name]));
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}

function namesFor(command: Taker): OptionName[] {
  return optionNames(({ flag }) =>
    command === 'run' ? flag !== undefined : flag?.alsoFor?.includes(command) === true,
  );
}

function flagOf(name: OptionName, otherHelp?: string): Flag {
  const { value, help = '', isNumber } = RUN_OPTIONS[name].flag ?? {};
  return { value, help: otherHelp ?? help, parse: isNumber ? parseNumber : undefined };
}
