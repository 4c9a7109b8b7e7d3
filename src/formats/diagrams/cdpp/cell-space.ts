// A cell space as an editor has it. It is plain data, so it can travel as JSON.

/** `null` is CD++'s `?`, and a list is a tuple. */
export type Paint = number | null | readonly (number | null)[];

export interface RuleText {
  readonly group: string;
  /** All that follows the group's header, with its comments and its `rule :` keys. */
  readonly text: string;
}

export interface CellSpace {
  readonly name: string;
  readonly shape: readonly number[];
  readonly isWrapped: boolean;
  readonly isInertial: boolean;
  /** Offsets. One of them is all zeros. */
  readonly neighbours: readonly (readonly number[])[];
  readonly initialValue: Paint;
  /** The cells that start with another value. */
  readonly painted: readonly (readonly [cell: readonly number[], value: Paint])[];
  readonly rules: readonly RuleText[];
  /** What the rules may refer to. It cannot be edited. */
  readonly vocabulary: {
    readonly channels: readonly string[];
    readonly variables: readonly string[];
    /** Those that the file uses, with their text. */
    readonly macros: readonly (readonly [name: string, text: string])[];
  };
}

export const MACRO_USE = /#macro[^\S\n]*\(([^)\n]*)\)/g;

export const MOST_EDITED_CELLS = 1_000_000;

export function spellPaint(value: Paint): string {
  return value === null ? '?' : typeof value === 'number' ? String(value) : `[${value.map(spellPaint).join()}]`;
}
