import type { Type } from './types.js';

/** What a name stands for. */
export interface Binding {
  /** The code that reads it. */
  readonly text: string;
  /** It is undefined if the declaration has a mistake. */
  readonly type: Type | undefined;
  /** The name that the surrounding code must declare for `text` to work, such as `s`. */
  readonly needs?: string;
  /** Whether an action may change it. */
  readonly isVariable?: boolean;
}

export type Bindings = ReadonlyMap<string, Binding>;

/** The names and effects that one text may use. */
export interface Scope {
  /** The parameters and variables. They can also be written as `this.name`. */
  readonly members?: Bindings;
  /** The names that the context supplies, such as `message`. They hide members with the same name. */
  readonly given?: Bindings;
  readonly inputs?: Bindings;
  readonly outputs?: Bindings;
  /** With `draws`, the text may draw random numbers. With `changes`, it may also change variables. */
  readonly effects?: 'draws' | 'changes';
  /** The lengths of lists that have been tested for equality. All the texts of a model share this set. */
  readonly testedLengths?: Set<string>;
}

/** The translation of a text, which is valid as both JavaScript and TypeScript, and the names that it needs. */
export interface Code {
  readonly text: string;
  readonly needs: ReadonlySet<string>;
}

/** A translated expression with its type. Its text has parentheses wherever it could need them. */
export interface Value {
  readonly text: string;
  readonly type: Type;
  readonly isVariable?: boolean;
  /** Whether it is the bag of an input port, which the language treats as a list, but which is no array. */
  readonly isBag?: boolean;
  /** Whether it is a new list, which nothing else refers to. */
  readonly isFresh?: boolean;
}

/** A binding for a name that the generated function gets as a parameter. */
export function given(name: string, type: Type | undefined): [string, Binding] {
  return [name, { text: name, type, needs: name }];
}

/** The code for a shallow copy of a list. */
export function copied(text: string, type: Type): Value {
  return { text: `[...${text}]`, type, isFresh: true };
}
