import { lastAtMost } from '../../../../native-free/search.js';
import { ModelError } from '../../../core/errors.js';

const SHOWN_BEFORE = 80;
const SHOWN_AFTER = 40;
const MOST_SHOWN_USES = 5;

export interface SourceFile {
  /** As messages show it. */
  readonly name: string;
  /** Its lines end in a line feed alone. */
  readonly text: string;
}

export interface Place {
  readonly file: SourceFile;
  readonly offset: number;
  /** Where the macro that it is in was used. */
  readonly use?: { readonly macro: string; readonly place: Place };
}

/** A text that is put together from parts of files, and knows where each character came from. */
export class Source {
  text = '';
  private readonly pieces: { readonly start: number; readonly placeAt: (offset: number) => Place }[] = [];

  static of(file: SourceFile, text = file.text): Source {
    return new Source().add(text, (offset) => ({ file, offset }));
  }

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

  /** The reason, so that more can follow it. */
  get sentence(): string {
    return this.reason.trimEnd().replace(/(?<![.?])$/, '.');
  }
}

/** `file:line:column`. */
export function describePlace({ file, offset }: Place): string {
  let [line, lineStart] = [1, 0];
  for (let end = file.text.indexOf('\n'); end >= 0 && end < offset; end = file.text.indexOf('\n', lineStart)) {
    [line, lineStart] = [line + 1, end + 1];
  }
  return `${file.name}:${line}:${offset - lineStart + 1}`;
}

/** With the line, and the uses of the macros that it is in. */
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

/** CD++ ignores case. Offsets must stay, so the one letter whose lower case is longer stays too. */
export function lowerCase(text: string): string {
  return text.replace(/[^İ]+/g, (part) => part.toLowerCase());
}
