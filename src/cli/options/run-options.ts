// Derives flags from the table of run options, so that a new option needs no change in the command line.
// A command names an option only to give it a place in its help, or a help text or a parser of its own.
import type { ParallelOptions } from '../../parallel/options.js';
import {
  optionNames,
  OPTIONS_OF_COMMANDS,
  RUN_OPTIONS,
  type OptionName,
  type OptionSpec,
} from '../../simulation/options/table.js';
import type { PortableOptions } from '../../simulation/options/types.js';
import { AS_FOR_RUN, flag, type Flag } from './flags.js';

/** The options of any engine, with plug-ins named by their files. */
export type AnyOptions = PortableOptions & Omit<ParallelOptions, 'scheduler'>;

type CommandName = 'run' | keyof typeof OPTIONS_OF_COMMANDS;
type Given = Readonly<Record<string, unknown>>;
type FlagsFor<Name extends keyof AnyOptions> = { [Each in Name]: Flag<NonNullable<AnyOptions[Each]>> };

/** Declares the flags of these options, with the help texts of `run`. */
export function runFlags<Name extends OptionName & keyof AnyOptions>(...names: Name[]): FlagsFor<Name> {
  return flagsOf(names) as FlagsFor<Name>;
}

/** Declares the flags of these options for another command, whose help refers to that of `run`. */
export function asForRun<Name extends OptionName & keyof AnyOptions>(...names: Name[]): FlagsFor<Name> {
  return flagsOf(names, AS_FOR_RUN) as FlagsFor<Name>;
}

/** Appends the flags of those options that the table gives to `command`, and that `listed` lacks. */
export function withRunOptions<Listed extends object>(command: CommandName, listed: Listed): Listed {
  const unlisted = namesFor(command).filter((name) => !(name in listed));
  return { ...listed, ...flagsOf(unlisted, command === 'run' ? undefined : AS_FOR_RUN) };
}

/** Picks the run options that were given, and that pass `test`, out of a command's parsed flags. */
export function runOptionsIn(command: CommandName, flags: Given, test?: (spec: OptionSpec) => boolean): AnyOptions {
  const names = namesFor(command).filter((name) => name in flags && test?.(RUN_OPTIONS[name]) !== false);
  return Object.fromEntries(names.map((name) => [name, flags[name]]));
}

function namesFor(command: CommandName): OptionName[] {
  return command === 'run' ? optionNames((spec) => 'flag' in spec) : OPTIONS_OF_COMMANDS[command];
}

function flagsOf(names: readonly OptionName[], otherHelp?: string): object {
  const entries = names.map((name) => {
    const { value, help, isNumber } = RUN_OPTIONS[name].flag as NonNullable<OptionSpec['flag']>;
    return [
      name,
      isNumber ? flag.number(value as string, otherHelp ?? help) : { value, help: otherHelp ?? help },
    ] as const;
  });
  return Object.fromEntries(entries);
}
