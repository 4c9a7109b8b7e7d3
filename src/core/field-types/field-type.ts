import type { NumericColumn } from '../../../native-free/columns.js';
import type { Hash } from '../../../native-free/hash.js';
import type { Code } from '../code/builder.js';
import type { SavingChoice } from '../copying/saving.js';

/** One field of all models of a kind. */
export type Column = NumericColumn | unknown[];

/** The options of `field.value`. */
export interface ValueOptions<Value> {
  /** How this field is saved for a rollback, whatever the run chooses. A function also makes the copy for `stateOf`. */
  readonly copy?: SavingChoice<Value>;
  /** Replaces structural equality in memoization. */
  readonly equals?: (first: Value, second: Value) => boolean;
}

/** All that is particular to one type of field. Only code that shows a field looks at its `shape.type`. */
export interface FieldType {
  /** What its column holds, which decides how the undo log, checkpoints and migration save it. */
  readonly savedAs: 'doubles' | 'integers' | 'values';
  /** Given for a column of values that may be objects, which are costly to save. */
  readonly objectOptions?: ValueOptions<unknown>;
  /** The number of items of the column that belong to one model. Only integers with no shape can have more. */
  readonly width: number;
  /** What the items hold before the model is initialized. */
  readonly blank: number | undefined;
  /** How tracers see the field. Without a shape it is hidden from them, from observers and from the workbench. */
  readonly shape:
    | { readonly type: 'number' | 'int32' | 'boolean' | 'oneOf' | 'value'; readonly choices?: readonly string[] }
    | undefined;
  /** The names of the numbers that it stores, for the legend of a cell view. */
  readonly legend?: readonly string[];
  /** Given if generated code holds an object over the column in place of it. `items` is the way back to the column. */
  readonly wrapper?: { create(column: Column): object; items(wrapper: Code): Code };
  createColumn(length: number): Column;
  /** Given if the first value depends on the run's seed, the model's path and the field's name, which `hash` covers. */
  readonly seed?: (column: Column, row: number, hash: Hash) => void;
  code(site: FieldSite): FieldCode;
  /** A copy of the value, for `stateOf`. */
  readonly plainValue: (column: Column, row: number) => unknown;
  /** Given if a trace shows something other than the plain value. */
  readonly tracedValue?: (column: Column, row: number) => unknown;
  /** The `width` items to store for a value from `setState`, or else words for what was expected. */
  toItems(value: unknown): unknown[] | string;
  /** Adds the value to a digest. */
  hash(column: Column, row: number, hash: Hash): void;
}

/** What the generated code of one field can refer to. The variable `row` is the current model's row. */
export interface FieldSite {
  /** The field's name as a literal, and its number, which keeps its variables apart from those of other fields. */
  readonly name: Code;
  readonly index: number;
  /** The column or its wrapper: `column` inside an accessor, and `boundColumn` elsewhere. */
  readonly column: Code;
  readonly boundColumn: Code;
  /** The field's declaration. */
  readonly storage: Code;
  /** The prototype of `s`, and a name for a property of it that no user's name can clash with. */
  readonly prototype: Code;
  readonly hiddenName: Code;
}

/** The generated code of one field. */
export interface FieldCode {
  readonly declarations?: Code;
  /** The bodies of its accessors on `s`. The setter is given `value`. Without a setter, the field is read-only. */
  readonly get: Code;
  readonly set?: Code;
  /** Runs for each model before its `init`. */
  readonly initialize?: Code;
}
