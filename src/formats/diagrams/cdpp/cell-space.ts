// A CD++ cell space in the form that the editor works on. It is plain data, so it can be sent as JSON.

/** A value that the editor can paint a cell with. `null` is CD++'s `?`, and a list is a tuple. */
export type Paint = number | null | readonly (number | null)[];

export interface RuleText {
  readonly group: string;
  /** Everything that follows the group's header, including its comments and its `rule :` keys. */
  readonly text: string;
}

export interface CellSpace {
  readonly name: string;
  readonly shape: readonly number[];
  readonly isWrapped: boolean;
  readonly isInertial: boolean;
  /** The offsets of the neighbours. One of them is all zeros, for the cell itself. */
  readonly neighbours: readonly (readonly number[])[];
  readonly initialValue: Paint;
  /** The cells that start with a value other than `initialValue`. */
  readonly painted: readonly (readonly [cell: readonly number[], value: Paint])[];
  readonly rules: readonly RuleText[];
  /** The names that the rules may refer to. The editor cannot change them. */
  readonly vocabulary: {
    readonly channels: readonly string[];
    readonly variables: readonly string[];
    /** The macros that the file uses, with their expanded text. */
    readonly macros: readonly (readonly [name: string, text: string])[];
  };
}

export const MACRO_USE = /#macro[^\S\n]*\(([^)\n]*)\)/g;

export const MOST_EDITED_CELLS = 1_000_000;

/** Writes a value as a `.ma` file has it. */
export function spellPaint(value: Paint): string {
  return value === null ? '?' : typeof value === 'number' ? String(value) : `[${value.map(spellPaint).join()}]`;
}
