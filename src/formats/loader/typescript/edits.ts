import type { Node, SourceFile } from './syntax-tree.js';

type Edit = readonly [start: number, end: number, text: string];

/** Changes to a file that keep every line where it is, and most columns, so that stack traces need no source map. */
export class Edits {
  /** The text with spaces for its comments, in which to look for punctuation. */
  readonly code: string;
  private readonly edits: Edit[] = [];

  constructor(private readonly file: SourceFile) {
    this.code = apply(
      file.text,
      file.comments.map(({ start, end }) => [start, end, '']),
    );
  }

  /** Replaces a range with `text`, and fills the rest of the range with spaces. */
  replace(start: number, end: number, text = ''): void {
    this.edits.push([start, end, text]);
  }

  replaceNode({ start, end }: Node, text = ''): void {
    this.replace(start, end, text);
  }

  /** Insertions at one place stay in order. */
  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  /** Returns the first offset from `start` on that holds neither white space nor one of the characters of `passed`. */
  skip(start: number, passed = ''): number {
    let at = start;
    while (at < this.code.length && (/\s/.test(this.code[at]) || passed.includes(this.code[at]))) at++;
    return at;
  }

  textOf({ start, end }: Node): string {
    return this.code.slice(start, end);
  }

  result(): string {
    return apply(
      this.file.text,
      this.edits.sort((a, b) => a[0] - b[0] || a[1] - b[1]),
    );
  }
}

function apply(original: string, edits: readonly Edit[]): string {
  let [result, done] = ['', 0];
  for (const [start, end, text] of edits) {
    // This edit lies within a range that has been replaced whole.
    if (start < done) continue;
    const blank = original.slice(start, end).replace(/./g, ' ');
    const covered = Math.min(text.length, blank.search(/[^ ]|$/));
    result += original.slice(done, start) + text + blank.slice(covered);
    done = end;
  }
  return result + original.slice(done);
}
