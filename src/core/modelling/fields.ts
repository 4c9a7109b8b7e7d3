import type { RandomStream } from '../../../native-free/random-stream.js';
import { checkSavingChoice, type SavingChoice } from '../copying/saving.js';
import { ModelError, show } from '../errors.js';
import { findUnknownOption } from '../names.js';

const MOST_CHOICES = 256;

export interface ValueOptions<Value> {
  /** How this field is saved for a rollback, whatever the run chooses. A function also makes the copy for `stateOf`. */
  readonly copy?: SavingChoice<Value>;
  /** Replaces structural equality in memoization. */
  readonly equals?: (first: Value, second: Value) => boolean;
}

export type Storage =
  | { readonly type: 'number' | 'int32'; readonly initial: number }
  | { readonly type: 'boolean'; readonly initial: boolean }
  | { readonly type: 'oneOf'; readonly choices: readonly string[] }
  | { readonly type: 'random' }
  | ({ readonly type: 'value'; readonly create: () => unknown; readonly isText?: true } & ValueOptions<unknown>);

/** The declaration of a state field that a plain number, boolean or string does not describe. */
export class Field<Value = unknown> {
  /** Exists in types only. */
  declare readonly value: Value;
  /** @internal */
  readonly storage: Storage;

  /** @internal */
  constructor(storage: Storage) {
    this.storage = storage;
  }
}

export type Fields = Readonly<Record<string, number | boolean | string | Field>>;

export const field = {
  /** A whole number from -2^31 to 2^31 - 1. Storing anything else is an error. */
  int32(initial = 0): Field<number> {
    if (typeof initial !== 'number' || (initial | 0) !== initial) {
      throw new ModelError(`field.int32() takes a 32-bit whole number, not ${show(initial)}`);
    }
    return new Field({ type: 'int32', initial });
  },

  /** One of a few names, stored as a byte. It starts as the first. */
  oneOf<const Choices extends readonly string[]>(...choices: Choices): Field<Choices[number]> {
    const distinct = new Set(choices).size === choices.length;
    if (!distinct || choices.length === 0 || choices.length > MOST_CHOICES || choices.some(isNoString)) {
      throw new ModelError(`field.oneOf() takes 1 to ${MOST_CHOICES} different strings`);
    }
    return new Field({ type: 'oneOf', choices });
  },

  /** A random stream that depends only on the run's seed, the model's path and the field's name. */
  random(): Field<RandomStream> {
    return new Field({ type: 'random' });
  },

  /** Any data. `create` makes each instance's first value. */
  value<Value>(create: () => Value, options: ValueOptions<NoInfer<Value>> = {}): Field<Value> {
    if (typeof create !== 'function') {
      throw new ModelError(`field.value() takes a function that makes the first value, such as () => []`);
    }
    const mistake = findUnknownOption(options, ['copy', 'equals']) ?? checkSavingChoice('copy', options.copy);
    if (mistake !== undefined) throw new ModelError(`field.value(): ${mistake}`);
    if (options.equals !== undefined && typeof options.equals !== 'function') {
      throw new ModelError(`field.value(): equals must be a function, not ${show(options.equals)}`);
    }
    return new Field({ type: 'value', create, ...(options as ValueOptions<unknown>) });
  },
};

/** How a declared field is stored, or undefined if it is no valid declaration. */
export function storageOf(declared: unknown): Storage | undefined {
  if (declared instanceof Field) return declared.storage;
  if (typeof declared === 'number') return { type: 'number', initial: declared };
  if (typeof declared === 'boolean') return { type: 'boolean', initial: declared };
  if (typeof declared === 'string') return { type: 'value', create: () => declared, isText: true };
  return undefined;
}

function isNoString(value: unknown): boolean {
  return typeof value !== 'string';
}
