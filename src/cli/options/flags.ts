// A command declares each flag once, in an object whose keys are the flags' names in camel case and whose order is
// that of the help. The parser is set up from that object, and the type of the parsed values follows from it.
import { readTime } from '../../files/reading/clock-time.js';
import { InvalidArgumentError, Option, type Command } from 'commander';

export interface Flag<Value = unknown> {
  /** What the help calls the flag's value, such as `<file>`. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
  /** If the flag is repeated, `earlier` is what the last call returned. */
  parse?(text: string, earlier?: Value): Value;
  readonly choices?: readonly string[];
  readonly default?: Value;
  readonly isRequired?: boolean;
}

type ValueOf<Declared> = Declared extends Flag<infer Value> ? Value : never;
type AlwaysSet = { readonly default: unknown } | { readonly isRequired: boolean };

/** What the parser makes of the declared flags. */
export type FlagValues<Declared> = {
  readonly [Name in keyof Declared]: ValueOf<Declared[Name]> | (Declared[Name] extends AlwaysSet ? never : undefined);
};

/** The name and the help text of a command's argument, and perhaps its default. */
type Argument = readonly [name: string, help: string, fallback?: string];

/** Sets up the parser of one command. The file of each command exports one by default. */
export type CommandSetup = (command: Command) => void;

export const AS_FOR_RUN = 'as for "run"';
const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)$/i;

/** Declares flags by the type of their value. `list` and `pairs` are flags that may be repeated. */
export const flag = {
  switch: (help: string): Flag<boolean> => ({ help }),
  text: (value: string, help: string): Flag<string> => ({ value, help }),
  number: (value: string, help: string): Flag<number> => ({ value, help, parse: parseNumber }),
  time: (help: string): Flag<number> => ({ value: '<time>', help, parse: parseTime }),
  list: (value: string, help: string): Flag<string[]> => ({ value, help, parse: (text, list = []) => [...list, text] }),
  pairs: (help: string): Flag<Record<string, unknown>> => ({ value: '<key=value>', help, parse: addPair }),
  choice: <Name extends string>(value: string, help: string, choices: readonly Name[]): Flag<Name> => ({
    value,
    help,
    choices,
  }),
  wholeNumber(value: string, help: string, least: number, most: number): Flag<number> {
    const parse = (text: string): number => {
      const number = parseNumber(text);
      if (Number.isInteger(number) && number >= least && number <= most) return number;
      throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
    };
    return { value, help, parse };
  },
};

/** Turns `zeroTimeLimit` into `--zero-time-limit`. */
export function spellFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Joins a command's argument and flags to the `action` that is given their values. */
export function defineCommand<Flags extends Record<string, Flag>>(
  argument: Argument | undefined,
  flags: Flags,
  action: (argument: string, values: FlagValues<Flags>) => Promise<void>,
): CommandSetup {
  return (command) => {
    if (argument !== undefined) command.argument(...argument);
    for (const [name, declared] of Object.entries<Flag>(flags)) {
      const option = new Option([spellFlag(name), declared.value ?? []].flat().join(' '), declared.help);
      if (declared.parse !== undefined) option.argParser(declared.parse.bind(declared));
      if (declared.choices !== undefined) option.choices(declared.choices);
      command.addOption(option.default(declared.default).makeOptionMandatory(declared.isRequired === true));
    }
    command.action(() => action(command.processedArgs[0] as string, command.opts()));
  };
}

/** A value that reads as a number or a boolean becomes one. */
export function readValue(text: string): number | boolean | string {
  if (text === 'true' || text === 'false') return text === 'true';
  return NUMBER.test(text) ? Number(text.replace(/infinity/i, 'Infinity')) : text;
}

function parseNumber(text: string): number {
  const value = readValue(text);
  if (typeof value !== 'number') throw new InvalidArgumentError('Expected a number, such as 100, 0.5 or 1e6.');
  return value;
}

/** A simulated time is a number, or CD++'s `hh:mm:ss:mmm`. */
function parseTime(text: string): number {
  const time = text.includes(':') ? readTime(text) : parseNumber(text);
  if (time === undefined) throw new InvalidArgumentError('Expected hh:mm:ss:mmm, with all four fields.');
  if (time < 0) throw new InvalidArgumentError('Time starts at 0.');
  return time;
}

function addPair(text: string, earlier?: Record<string, unknown>): Record<string, unknown> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Expected key=value.');
  return { ...earlier, [text.slice(0, equals)]: readValue(text.slice(equals + 1)) };
}
