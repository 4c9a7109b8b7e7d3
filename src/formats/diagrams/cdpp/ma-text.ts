// Where the groups and keys of a .ma file are in its text, so that an edit can leave the rest alone.
import { readGroups, type Group } from '../../cdpp/text/groups.js';
import { Problems } from '../../cdpp/text/problems.js';
import { lowerCase, Source } from '../../cdpp/text/source.js';
import type { Span } from '../language/parse.js';

/** In lower case, and with comments and what `more` matches turned into spaces, so offsets stay. */
export function blankComments(text: string, more = /^[^\S\n]*#include.*/gm): string {
  const blank = (part: string): string => ' '.repeat(part.length);
  return lowerCase(text)
    .replace(/%[^\r\n]*/g, blank)
    .replace(more, blank);
}

export class MaText {
  private readonly blankedText: string;
  private readonly groups: ReadonlyMap<string, Group>;

  /** Macros are not pasted. One that starts a line belongs to no key. */
  constructor(private readonly text: string) {
    this.blankedText = blankComments(text, /^[^\S\r\n]*#.*/gm);
    this.groups = readGroups(Source.of({ name: '', text }, this.blankedText), new Problems());
  }

  get groupCount(): number {
    return this.groups.size;
  }

  /** From the line after its header to its last word or comment. */
  body(name: string): Span | undefined {
    const header = this.groups.get(name)?.place.offset;
    if (header === undefined) return undefined;
    const later = [...this.groups.values()].map(({ place }) => place.offset).filter((offset) => offset > header);
    const after = this.text.indexOf(']', header) + 1;
    const inside = this.text.slice(after, later[0] ?? this.text.length).trimEnd();
    return { start: after + (/^[^\S\r\n]*(\r\n?|\n)?/.exec(inside)?.[0].length ?? 0), end: after + inside.length };
  }

  /** Each `key : values` of a group. */
  entries(name: string, key: string): Span[] {
    const { source } = (this.groups.get(name) as Group).values(key);
    const spans: Span[] = [];
    // The values of all entries are joined, so a jump in their places marks the next entry.
    for (let first = 0, next = 1; first < source.text.length; first = next++) {
      const { offset } = source.placeAt(first);
      while (next < source.text.length && source.placeAt(next).offset === offset + next - first) next++;
      const start = this.blankedText.lastIndexOf(key, offset - key.length);
      spans.push({ start, end: offset + source.text.slice(first, next).trimEnd().length });
    }
    return spans;
  }
}
