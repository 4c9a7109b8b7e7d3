import { show } from '../../../core/errors.js';
import { closestName } from '../../../core/names.js';
import type { Problems } from './problems.js';
import { Scanner, WORD } from './scanner.js';
import { Source, SourceError, type Place } from './source.js';

const HEADER = /\[\s*([^\s[\],]+)\s*\](\s*[}!;=),\]])?/y;
const PIECE = /:=|:|[^\s:]+/y;
const COLON = /\s*:(?!=)/y;

/** One `[name]` of a model file. It notes which of its keys are read. */
export class Group {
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

  /** The values of all entries with that key, which may be none. */
  values(key: string): Scanner {
    this.asked.add(key);
    return new Scanner(this.entries.get(key)?.values ?? new Source().add('', () => this.place));
  }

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

  /** For a required key with a single value: the first counts. */
  single<Value>(key: string, read: (scanner: Scanner) => Value): Value {
    const scanner = this.required(key);
    const value = read(scanner);
    if (!scanner.isDone) this.problems.remark(scanner.place, `${show(key)} takes one value, so this is ignored`);
    return value;
  }

  optional<Value>(key: string, read: (scanner: Scanner) => Value): Value | undefined {
    return this.has(key) ? this.single(key, read) : undefined;
  }

  all<Value>(key: string, read: (scanner: Scanner) => Value): Value[] {
    const values: Value[] = [];
    for (const scanner = this.values(key); !scanner.isDone;) values.push(read(scanner));
    return values;
  }

  /** The words of a list of `noun`s, each once. */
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

  append(key: string, place: Place, text: string, placeAt: (offset: number) => Place): void {
    const entry = this.entries.get(key) ?? { place, values: new Source() };
    this.entries.set(key, entry);
    entry.values.add(`${text} `, placeAt);
  }

  /** Once the whole model has been read. */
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

export function word(scanner: Scanner): string {
  return scanner.expect(WORD, 'a word');
}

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
    const isTuple =
      open !== undefined &&
      ((open.key === 'initialvalue' && open.start === previousEnd) ||
        (open.braces > 0 && (operator !== undefined || /^[-+.\d$?(]/.test(name))));
    if (whole !== undefined && !isTuple) {
      close(at);
      groups.set(name, (group = groups.get(name) ?? new Group(name, source.placeAt(at), problems)));
      scanner.offset += whole.length - (operator?.length ?? 0);
      continue;
    }
    const piece = scanner.take(PIECE) as string;
    COLON.lastIndex = scanner.offset;
    if (!/^(\d+|:=?)$/.test(piece) && COLON.test(source.text)) {
      close(at);
      open = { key: piece, keyAt: at, start: (scanner.offset = COLON.lastIndex), braces: 0 };
    } else if (open !== undefined) {
      open.braces += piece.split('{').length - piece.split('}').length;
    }
  }
  close(source.text.length);
  return groups;
}
