// The checks that options and flags share. Each throws a `UsageError` that names the option and the wrong value.
import { show, UsageError } from '../../core/errors.js';
import { findUnknownOption, hint } from '../../core/names.js';

export type Check = (value: unknown, name: string) => void;

export function demand(isValid: boolean, name: string, expected: string, value: unknown): void {
  if (!isValid) throw new UsageError(`${name} must be ${expected}, not ${show(value)}`);
}

export function checkCount(name: string, value: number, most: number, mostInWords = String(most)): void {
  const isValid = Number.isInteger(value) && value >= 1 && value <= most;
  demand(isValid, name, `a whole number from 1 to ${mostInWords}`, value);
}

/** `subject` says whose options they are, such as `run()`. */
export function checkNames(subject: string, options: unknown, known: readonly string[]): void {
  refuseMistake(subject, findUnknownOption(options, known));
}

export function refuseMistake(subject: string, mistake: string | undefined): void {
  if (mistake !== undefined) throw new UsageError(`${subject}: ${mistake}`);
}

export function mustBe(expected: string, isValid: (value: unknown) => boolean): Check {
  return (value, name) => demand(isValid(value), name, expected, value);
}

export function oneOf(choices: readonly string[]): Check {
  return mustBe(choices.map(show).join(' or '), (value) => choices.includes(value as string));
}

/** For an option that takes one of some names, or else code or a list that passes `isValid`. */
export function nameOr(
  noun: string,
  names: readonly string[],
  expected: string,
  isValid: (value: unknown) => boolean,
): Check {
  return (value, name) => {
    if (typeof value !== 'string') return demand(isValid(value), name, expected, value);
    if (!names.includes(value)) throw new UsageError(`There is no ${noun} ${show(value)}. ${hint(value, names)}`);
  };
}
