import { names } from '../code/builder.js';
import { show } from '../errors.js';
import { hint } from '../names.js';

/** What generated code calls to refuse a value that a model assigns or sends. */
export const refusals = {
  refuse(subject: string, name: string, expected: string, value: unknown): never {
    throw new TypeError(`the ${subject} ${show(name)} takes ${expected}, not ${show(value)}`);
  },

  refuseNonNumber(name: string): never {
    throw new TypeError(`the field ${show(name)} takes a number, and was given something else`);
  },

  refuseChoice(name: string, choices: readonly string[], value: unknown): never {
    throw new TypeError(`the field ${show(name)} cannot be ${show(value)}. ${hint(String(value), choices)}`);
  },

  refuseWrite(name: string): never {
    throw new TypeError(`${show(name)} is read-only`);
  },
};

export const { refuse, refuseNonNumber, refuseChoice, refuseWrite } = names<typeof refusals>();
