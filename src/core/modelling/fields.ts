import type { RandomStream } from '../../../native-free/random-stream.js';
import { checkSavingChoice } from '../copying/saving.js';
import { ModelError, show } from '../errors.js';
import type { FieldType, ValueOptions } from '../field-types/field-type.js';
import { randomType } from '../field-types/random.js';
import { booleanType, int32Type, isInt32, numberType, oneOfType } from '../field-types/scalars.js';
import { valueType } from '../field-types/value.js';
import { findUnknownOption } from '../names.js';

const MOST_CHOICES = 256;

/** Each type of field, by the name that checkpoints know it by. */
const FIELD_TYPES = {
  number: numberType,
  int32: int32Type,
  boolean: booleanType,
  oneOf: oneOfType,
  random: randomType,
  value: valueType,
} satisfies Record<string, (storage: never) => FieldType>;

type TypeName = keyof typeof FIELD_TYPES;
type SettingsOf<Describe> = Describe extends (settings: infer Settings) => FieldType ? Settings : never;

/**
 * What a field's declaration comes to: the name of its type, and the settings of that type. It is plain data, and must keep
 * its shape, because a checkpoint has a hash of any definition that is the value of a parameter.
 */
export type Storage = {
  [Name in TypeName]: { readonly type: Name } & SettingsOf<(typeof FIELD_TYPES)[Name]>;
}[TypeName];

/** The declaration of a state field, as made by one of the functions of `field`. */
export class Field<Value = unknown> {
  /** Carries the type of the field's value. It exists in types only. */
  declare readonly value: Value;
  /** @internal */
  readonly storage: Storage;

  /** @internal */
  constructor(storage: Storage) {
    this.storage = storage;
  }
}

/** The `state` of an atomic model. A number, a boolean or a string declares a field with that first value. */
export type Fields = Readonly<Record<string, number | boolean | string | Field>>;

/** Declares the state fields that a plain number, boolean or string does not describe. */
export const field = {
  /** A whole number from -2^31 to 2^31 - 1. Storing anything else is an error. */
  int32(initial = 0): Field<number> {
    if (!isInt32(initial)) {
      throw new ModelError(`field.int32() takes a 32-bit whole number, not ${show(initial)}`);
    }
    return new Field({ type: 'int32', initial });
  },

  /** One of a few names, stored as a byte. It starts as the first. */
  oneOf<const Choices extends readonly string[]>(...choices: Choices): Field<Choices[number]> {
    const distinct = new Set(choices).size === choices.length;
    const areStrings = !choices.some((choice) => typeof choice !== 'string');
    if (!distinct || choices.length === 0 || choices.length > MOST_CHOICES || !areStrings) {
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

/** The descriptor that says how a field is stored, read, saved and shown. */
export function fieldType(storage: Storage): FieldType {
  return FIELD_TYPES[storage.type](storage as never);
}

/** Whether traces, observers and the workbench show the field. */
export function isShown({ storage }: { readonly storage: Storage }): boolean {
  return fieldType(storage).shape !== undefined;
}
