// Locates the groups and keys in the text of a `.ma` file, so that an edit can replace some and leave the rest
// untouched.
import { readGroups, type Group } from '../../cdpp/text/groups.js';
import { Problems } from '../../cdpp/text/problems.js';
import { Source, withoutComments } from '../../cdpp/text/source.js';
import type { Span } from '../language/parse.js';

/**
 * Returns the text in lower case, with spaces in place of its comments and of whatever `more` matches. Offsets do not
 * move.
 */
export function blankComments(text: string, more = /^[^\S\n]*#include.*/gm): string {
  return withoutComments(text).replace(more, (part) => ' '.repeat(part.length));
}

/** The text of a `.ma` file, with the positions of its groups and entries. */
export class MaText {
  private readonly blankedText: string;
  private readonly groups: ReadonlyMap<string, Group>;

  /** Macros are not expanded. A line that starts with a directive is blanked, and so belongs to no key. */
  constructor(private readonly text: string) {
    this.blankedText = blankComments(text, /^[^\S\r\n]*#.*/gm);
    this.groups = readGroups(Source.of({ name: '', text }, this.blankedText), new Problems());
  }

  get groupCount(): number {
    return this.groups.size;
  }

  /** The span of a group, from the line after its header to its last word or comment. */
  body(name: string): Span | undefined {
    const header = this.groups.get(name)?.place.offset;
    if (header === undefined) return undefined;
    const later = [...this.groups.values()].map(({ place }) => place.offset).filter((offset) => offset > header);
    const after = this.text.indexOf(']', header) + 1;
    const inside = this.text.slice(after, later[0] ?? this.text.length).trimEnd();
    return { start: after + (/^[^\S\r\n]*(\r\n?|\n)?/.exec(inside)?.[0].length ?? 0), end: after + inside.length };
  }

  /** The span of each `key : values` entry with this key in a group. */
  entries(name: string, key: string): Span[] {
    const { source } = (this.groups.get(name) as Group).values(key);
    const spans: Span[] = [];
    // A group joins the values of all these entries, so a jump in their original offsets marks the start of the next
    // entry.
    for (let first = 0, next = 1; first < source.text.length; first = next++) {
      const { offset } = source.placeAt(first);
      while (next < source.text.length && source.placeAt(next).offset === offset + next - first) next++;
      const start = this.blankedText.lastIndexOf(key, offset - key.length);
      spans.push({ start, end: offset + source.text.slice(first, next).trimEnd().length });
    }
    return spans;
  }
}
