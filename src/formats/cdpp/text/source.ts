// Tracks where each character of a CD++ model came from, through includes and macros, so that an error can show its
// line.
import { lastAtMost } from '../../../../native-free/search.js';
import { ModelError } from '../../../core/errors.js';

const SHOWN_BEFORE = 80;
const SHOWN_AFTER = 40;
const MOST_SHOWN_USES = 5;

export interface SourceFile {
  /** The path as messages show it. */
  readonly name: string;
  /** The content, with every line end turned into a single line feed. */
  readonly text: string;
}

/** A position in a file. */
export interface Place {
  readonly file: SourceFile;
  readonly offset: number;
  /** If the position is in the body of a macro, this is where that macro was used. */
  readonly use?: { readonly macro: string; readonly place: Place };
}

/** A text that is put together from parts of files, and can map each of its offsets back to a place in a file. */
export class Source {
  text = '';
  private readonly pieces: { readonly start: number; readonly placeAt: (offset: number) => Place }[] = [];

  /** A source for one whole file. A `text` that replaces the file's own must keep every character at its offset. */
  static of(file: SourceFile, text = file.text): Source {
    return new Source().add(text, (offset) => ({ file, offset }));
  }

  /** Appends a text. `placeAt` maps an offset within that text to its place. */
  add(text: string, placeAt: (offset: number) => Place): this {
    this.pieces.push({ start: this.text.length, placeAt });
    this.text += text;
    return this;
  }

  placeAt(offset: number): Place {
    const { start, placeAt } = lastAtMost(this.pieces, offset, (piece) => piece.start);
    return placeAt(offset - start);
  }
}

/** A mistake in a CD++ file. */
export class SourceError extends ModelError {
  constructor(
    readonly place: Place,
    readonly reason: string,
  ) {
    super(describeProblem(place, reason));
  }

  /** The reason with a closing punctuation mark, so that another sentence can follow it. */
  get sentence(): string {
    return this.reason.trimEnd().replace(/(?<![.?])$/, '.');
  }
}

/** Formats a place as `file:line:column`. */
export function describePlace({ file, offset }: Place): string {
  let line = 1;
  let lineStart = 0;
  for (let end = file.text.indexOf('\n'); end >= 0 && end < offset; end = file.text.indexOf('\n', lineStart)) {
    line = line + 1;
    lineStart = end + 1;
  }
  return `${file.name}:${line}:${offset - lineStart + 1}`;
}

/** Formats an error with its place, its line of text, a caret, and the uses of the macros that led there. */
export function describeProblem(place: Place, reason: string): string {
  const { file, offset } = place;
  const tidy = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  const before = tidy(file.text.slice(Math.max(0, offset - SHOWN_BEFORE), offset).replace(/^.*\n/s, ''));
  const after = tidy(file.text.slice(offset, offset + SHOWN_AFTER).replace(/\n.*/s, ''));
  const lines = [
    `${describePlace(place)}: ${reason}`,
    `  ${before}${after}`.trimEnd(),
    `  ${' '.repeat(before.length)}^`,
  ];
  for (let { use } = place, shown = 0; use !== undefined && shown < MOST_SHOWN_USES; { use } = use.place, shown++) {
    lines.push(`  in the macro ${JSON.stringify(use.macro)}, used at ${describePlace(use.place)}`);
  }
  return lines.join('\n');
}

/**
 * CD++ ignores letter case. Offsets must not move, so "İ", the one letter whose lower case is longer, is left as it is.
 */
export function lowerCase(text: string): string {
  return text.replace(/[^İ]+/g, (part) => part.toLowerCase());
}

/** Returns the text in lower case, with spaces in place of its `%` comments, so that offsets do not move. */
export function withoutComments(text: string): string {
  return lowerCase(text).replace(/%[^\r\n]*/g, (comment) => ' '.repeat(comment.length));
}
