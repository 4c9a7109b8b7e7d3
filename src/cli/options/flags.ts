// A command declares each flag once, in an object whose keys are the flags' names in camel case and whose order is
// that of the help. The parser is set up from that object, and the type of the parsed values follows from it.
import { Option, type Command } from 'commander';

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

type Flags = Readonly<Record<string, Flag>>;
type ValueOf<Declared> = Declared extends Flag<infer Value> ? Value : never;
type AlwaysSet = { readonly default: unknown } | { readonly isRequired: boolean };

/** What the parser makes of the declared flags. */
export type FlagValues<Declared> = {
  readonly [Name in keyof Declared]: ValueOf<Declared[Name]> | (Declared[Name] extends AlwaysSet ? never : undefined);
};

/** What the file of a command exports as `command`. */
export interface CommandSpec {
  readonly argument?: readonly [name: string, help: string, fallback?: string];
  readonly flags?: Flags;
  action(argument: string, flags: object): Promise<void>;
}

export const AS_FOR_RUN = 'as for "run"';

/** Declares a flag that takes a value, which stays text unless there is a function to `parse` it. */
export function flag<Value = string>(value: string, help: string, parse?: Flag<Value>['parse']): Flag<Value> {
  return { value, help, parse };
}

export function choiceFlag<Value extends string>(value: string, help: string, choices: readonly Value[]): Flag<Value> {
  return { value, help, choices };
}

export function switchFlag(help: string): Flag<boolean> {
  return { help };
}

/** Turns `zeroTimeLimit` into `--zero-time-limit`. */
export function spellFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Sets up the parser of one command. */
export function defineCommand(command: Command, spec: CommandSpec): void {
  if (spec.argument !== undefined) command.argument(...spec.argument);
  for (const [name, declared] of Object.entries(spec.flags ?? {})) {
    const option = new Option([spellFlag(name), declared.value ?? []].flat().join(' '), declared.help);
    if (declared.parse !== undefined) option.argParser(declared.parse.bind(declared));
    if (declared.choices !== undefined) option.choices(declared.choices);
    command.addOption(option.default(declared.default).makeOptionMandatory(declared.isRequired === true));
  }
  command.action(() => spec.action(command.processedArgs[0] as string, command.opts()));
}
