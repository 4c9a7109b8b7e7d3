// Splits a `.ma` file into its groups. A group is a header such as `[top]`, followed by entries of the form `key :
// values`. Line ends mean nothing: the values run up to the next key or header. The values of a repeated key are
// joined, and so are the entries of a repeated group. Values stay as text here, since each key has a syntax of its own.
import { show } from '../../../core/errors.js';
import { closestName } from '../../../core/names.js';
import type { Problems } from './problems.js';
import { Scanner, WORD } from './scanner.js';
import { Source, SourceError, type Place } from './source.js';

/** Matches `[name]`, and any operator after it, which shows that this may be a tuple in a rule. */
const HEADER = /\[\s*([^\s[\],]+)\s*\](\s*[}!;=),\]])?/y;
const PIECE = /:=|:|[^\s:]+/y;
const COLON = /\s*:(?!=)/y;

/** One group of a model file. It notes which keys are read, so that the others can be reported as ignored. */
export class Group {
  /** Whether the model refers to this group. */
  isUsed = false;
  private readonly entries = new Map<string, { readonly place: Place; readonly values: Source }>();
  private readonly asked = new Set<string>();

  constructor(
    readonly name: string,
    readonly place: Place,
    private readonly problems: Problems,
  ) {}

  keys(): string[] {
    return [...this.entries.keys()];
  }

  has(key: string): boolean {
    this.asked.add(key);
    return this.entries.has(key);
  }

  /** A scanner over the values of all entries with this key. It is empty if there are none. */
  values(key: string): Scanner {
    this.asked.add(key);
    return new Scanner(this.entries.get(key)?.values ?? new Source().add('', () => this.place));
  }

  /** Like `values`, but throws if the key is missing. */
  required(key: string): Scanner {
    if (this.has(key)) return this.values(key);
    const closest = closestName(
      key,
      this.keys().filter((other) => !this.asked.has(other)),
    );
    throw new SourceError(
      this.place,
      `[${this.name}] lacks the key ${show(key)}${closest === undefined ? '' : `. Is ${show(closest)} meant?`}`,
    );
  }

  /** Reads the value of a required key that takes only one. Any further values are ignored, with a remark. */
  single<Value>(key: string, read: (scanner: Scanner) => Value): Value {
    const scanner = this.required(key);
    const value = read(scanner);
    if (!scanner.isDone) this.problems.remark(scanner.place, `${show(key)} takes one value, so this is ignored`);
    return value;
  }

  /** Like `single`, but returns undefined if the key is missing. */
  optional<Value>(key: string, read: (scanner: Scanner) => Value): Value | undefined {
    return this.has(key) ? this.single(key, read) : undefined;
  }

  /** Calls `read` until the key's values are used up, and returns the results. */
  all<Value>(key: string, read: (scanner: Scanner) => Value): Value[] {
    const values: Value[] = [];
    for (const scanner = this.values(key); !scanner.isDone;) values.push(read(scanner));
    return values;
  }

  /** Reads a list of names, and drops repeated ones with a warning. `noun` says in the warning what they name. */
  names(key: string, noun: string): string[] {
    const listed = this.all(key, (scanner) => ({ place: scanner.place, name: word(scanner) }));
    return this.problems
      .withoutRepeats(
        listed,
        ({ name }) => name,
        ({ name }) => `the ${noun} ${show(name)}`,
      )
      .map(({ name }) => name);
  }

  /** Adds the values of one entry. */
  append(key: string, place: Place, text: string, placeAt: (offset: number) => Place): void {
    const entry = this.entries.get(key) ?? { place, values: new Source() };
    this.entries.set(key, entry);
    entry.values.add(`${text} `, placeAt);
  }

  /** Reports the group if it is unused, or else its unread keys. Call it after the whole model has been read. */
  remarkOnIgnored(): void {
    if (!this.isUsed) {
      return this.problems.remark(this.place, `nothing uses the group [${this.name}], so it is ignored`);
    }
    for (const [key, { place }] of this.entries) {
      if (this.asked.has(key)) continue;
      const closest = closestName(key, this.asked);
      this.problems.remark(
        place,
        `the key ${show(key)} is ignored in [${this.name}]${closest === undefined ? '' : `. Did you mean ${show(closest)}?`}`,
      );
    }
  }
}

/** Reads everything up to the next white space. */
export function word(scanner: Scanner): string {
  return scanner.expect(WORD, 'a word');
}

/** Returns the groups of a preprocessed source, by name. */
export function readGroups(source: Source, problems: Problems): Map<string, Group> {
  const groups = new Map<string, Group>();
  const scanner = new Scanner(source);
  let group: Group | undefined;
  let open: { key: string; keyAt: number; start: number; braces: number } | undefined;
  const close = (end: number): void => {
    if (open === undefined) return;
    const { key, keyAt, start } = open;
    if (group === undefined) {
      problems.remark(source.placeAt(keyAt), `the key ${show(key)} is in no group, so it is ignored`);
    }
    group?.append(key, source.placeAt(keyAt), source.text.slice(start, end), (offset) =>
      source.placeAt(start + offset),
    );
    open = undefined;
  };
  for (let previousEnd = 0; !scanner.isDone; previousEnd = scanner.offset) {
    const at = scanner.offset;
    HEADER.lastIndex = at;
    const [whole, name, operator] = HEADER.exec(source.text) ?? [];
    // A tuple with one item, such as `[1]`, looks like a header. It can be an initial value, or stand in a rule's
    // braces.
    const isTuple =
      open !== undefined &&
      ((open.key === 'initialvalue' && open.start === previousEnd) ||
        (open.braces > 0 && (operator !== undefined || /^[-+.\d$?(]/.test(name))));
    if (whole !== undefined && !isTuple) {
      close(at);
      group = groups.get(name) ?? new Group(name, source.placeAt(at), problems);
      groups.set(name, group);
      scanner.offset += whole.length - (operator?.length ?? 0);
      continue;
    }
    const piece = scanner.take(PIECE) as string;
    COLON.lastIndex = scanner.offset;
    // A word before a colon is a key, unless it is digits, as in the time `00:00:01:000`.
    if (!/^(\d+|:=?)$/.test(piece) && COLON.test(source.text)) {
      close(at);
      scanner.offset = COLON.lastIndex;
      open = { key: piece, keyAt: at, start: scanner.offset, braces: 0 };
    } else if (open !== undefined) {
      open.braces += piece.split('{').length - piece.split('}').length;
    }
  }
  close(source.text.length);
  return groups;
}
