import type { ModelReference } from '../document.js';
import type { Code } from '../language/scope.js';
import { lines } from '../language/spelling.js';
import { JOB, NUMBER, partsOf, RANDOM, spellType, type Type } from '../language/types.js';

/** JavaScript's reserved words, and the names that the generated code uses for itself. */
const RESERVED = new Set(
  `arguments async await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield globalThis require exports
  FLAGS Infinity Inputs Math NaN Number Partial Promise RangeError Record Set State Object
  atomic coupled field port portableMath KEEP_SCHEDULE Bag Coupled Nothing RandomStream States Job
  Collector Generator Server Tally TimeWeightedTally levelStatistics scriptOf serverOf
  description given id inputs message model must outputs params rng select settings summary until`.split(/\s+/),
);

export type Package = 'warpdevs' | 'warpdevs/library';

/**
 * The code of one diagram, while it is being written. A run and `warpdevs generate` use the same code. They differ only
 * in whether it has type annotations and exports, and in how it gets its imports.
 */
export class Module {
  /** The names that are imported from each package. The name of a type starts with `type `. */
  readonly imports = new Map<Package, Set<string>>();
  /** The models that are imported from other files, by their identifier here. */
  readonly links = new Map<string, ModelReference>();
  /** The identifier behind each export, by the export's name. */
  readonly exports = new Map<string, string>();
  /** Whether the code of a coupled diagram reads any of its parameters. */
  readsParams = false;
  private readonly statements: string[] = [];
  private readonly identifiers = new Set<string>();
  private readonly nextSuffix = new Map<string, number>();
  private needsMust = false;

  constructor(readonly isTyped: boolean) {}

  get body(): string {
    const must = lines(
      '/** An item of a list, which must be there. */',
      `function must${this.typed('<Item>')}(item${this.typed(': Item | undefined')})${this.typed(': Item')} {`,
      "if (item === undefined) throw new RangeError('a list is empty, or has no item at that index');",
      'return item;\n}',
    );
    return [...this.statements, ...(this.needsMust ? [must] : [])].join('\n\n');
  }

  add(...statements: readonly (string | false)[]): void {
    const text = lines(...statements);
    if (text !== '') this.statements.push(text);
  }

  /** Records an export, and returns the keywords that go before its declaration. */
  exported(identifier: string, name = identifier): string {
    this.exports.set(name, identifier);
    return this.typed(name === 'default' ? 'export default ' : 'export ');
  }

  /** Records the default export, and returns its declaration. */
  exportDefault(identifier: string, value: string): string {
    return `${this.exported(identifier, 'default') || `const ${identifier} = `}${value};`;
  }

  /** Records an import, and returns its name. */
  use(name: string, from: Package = 'warpdevs'): string {
    this.imports.set(from, (this.imports.get(from) ?? new Set<string>()).add(name));
    return name;
  }

  useType(name: string, from?: Package): string {
    if (this.isTyped) this.use(`type ${name}`, from);
    return name;
  }

  /** Returns the text if the module is TypeScript, and otherwise nothing. */
  typed(text: string): string {
    return this.isTyped ? text : '';
  }

  type(type: Type): string {
    if (partsOf(type).includes(JOB)) this.useType('Job', 'warpdevs/library');
    return type === RANDOM ? this.useType('RandomStream') : spellType(type);
  }

  port(type: Type): string {
    return `${this.use('port')}${type === NUMBER ? '.number' : this.typed(`<${this.type(type)}>`)}()`;
  }

  /**
   * Returns the text of translated code, and records the helpers that it needs. All that it needs is also added to
   * `needs`.
   */
  text(code: Code | undefined, needs?: Set<string>): string {
    for (const name of code?.needs ?? []) needs?.add(name);
    this.readsParams ||= code?.needs.has('settings') === true;
    this.needsMust ||= code?.needs.has('must') === true;
    if (code?.needs.has('portableMath') === true) this.use('portableMath');
    return code?.text ?? '';
  }

  /**
   * Makes an unused identifier that resembles `name`. The word `otherwise` is added if the name alone would not be
   * valid.
   */
  identifier(name: string, isCapital: boolean, otherwise: string): string {
    const words =
      name
        .normalize('NFD')
        .replace(/\p{M}/gu, '')
        .match(/[A-Za-z\d]+/g) ?? [];
    if (!/^[A-Za-z]/.test(words[0] ?? '')) words.unshift(otherwise as never);
    const capital = words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
    const plain = isCapital ? capital : capital.replace(/^[A-Z]+(?![a-z])|^./, (start) => start.toLowerCase());
    const stem = RESERVED.has(plain) ? plain + otherwise : plain;
    let identifier = stem;
    let suffix = this.nextSuffix.get(stem) ?? 2;
    while (this.identifiers.has(identifier)) identifier = `${stem}_${suffix++}`;
    this.nextSuffix.set(stem, suffix);
    this.identifiers.add(identifier);
    return identifier;
  }
}

/** The parameter list of a function, up to the last name that it needs. Unused names before that get an underscore. */
export function parameters(names: readonly string[], needs: ReadonlySet<string>): string[] {
  const count = names.findLastIndex((name) => needs.has(name)) + 1;
  return names.slice(0, count).map((name) => (needs.has(name) ? name : `_${name}`));
}
