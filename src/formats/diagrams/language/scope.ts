import type { Type } from './types.js';

/** What a name stands for. */
export interface Binding {
  /** As code. */
  readonly text: string;
  /** Undefined if its declaration has a mistake. */
  readonly type: Type | undefined;
  /** What the code around it must declare. */
  readonly needs?: string;
  readonly isVariable?: boolean;
}

export type Bindings = ReadonlyMap<string, Binding>;

/** What one text may use. */
export interface Scope {
  /** Parameters and variables, which `this` also reaches. */
  readonly members?: Bindings;
  /** Such as `message`. They go before members. */
  readonly given?: Bindings;
  readonly inputs?: Bindings;
  readonly outputs?: Bindings;
  /** Whether it may draw random numbers, and whether it may also change variables. */
  readonly effects?: 'draws' | 'changes';
  /** Shared by the texts of one model: the lengths that have been tested for equality. */
  readonly testedLengths?: Set<string>;
}

/** A checked text as code that is both JavaScript and TypeScript. */
export interface Code {
  readonly text: string;
  readonly needs: ReadonlySet<string>;
}

/** A checked expression. Its text has parentheses wherever it could need them. */
export interface Value {
  readonly text: string;
  readonly type: Type;
  readonly isVariable?: boolean;
  readonly isBag?: boolean;
  /** A list that nothing else holds. */
  readonly isFresh?: boolean;
}

export function given(name: string, type: Type | undefined): [string, Binding] {
  return [name, { text: name, type, needs: name }];
}
