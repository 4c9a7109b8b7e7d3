import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import type { RuleGroup } from '../rules/compile.js';
import { parseRules } from '../rules/rule-parser.js';
import { isAlwaysTrue, type RuleSyntax } from '../rules/syntax.js';
import { word, type Group } from '../text/groups.js';
import type { Problems } from '../text/problems.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type Place } from '../text/source.js';

/** The name of a group, and the place where the model refers to it. */
export interface GroupReference {
  readonly name: string;
  readonly place: Place;
}

export function readRulesReference(scanner: Scanner): GroupReference {
  return { place: scanner.place, name: scanner.expect(/[^\s{]+/y, 'the name of a group of rules') };
}

/** Finds the groups of a model by name, and parses each group's rules once. */
export class GroupDirectory {
  private readonly parsed = new Map<Group, readonly RuleSyntax[] | SourceError>();
  /** The chains of rules by name. Those that no cell uses are kept apart, since their mistakes are only warnings. */
  private readonly used = new Map<string, RuleGroup>();
  private readonly unused = new Map<string, RuleGroup>();

  constructor(
    readonly groups: ReadonlyMap<string, Group>,
    private readonly problems: Problems,
  ) {}

  /** Finds a group, and marks it as used. Throws if there is none with that name. */
  use(name: string, place: Place): Group {
    const group = this.groups.get(name);
    if (group === undefined) {
      throw new SourceError(place, `there is no group ${show(name)}. ${hint(name, this.groups.keys())}`);
    }
    group.isUsed = true;
    return group;
  }

  /**
   * Returns the rules of a group, followed by those of the groups that it falls back on through `else`. A mistake in
   * rules that no cell can reach is only a warning.
   */
  rules(reference: GroupReference, isUsed: boolean): RuleGroup {
    const made = isUsed ? this.used : this.unused;
    if (!made.has(reference.name)) made.set(reference.name, this.readChain(reference, isUsed));
    return made.get(reference.name) as RuleGroup;
  }

  private readChain(first: GroupReference, isUsed: boolean): RuleGroup {
    const { problems } = this;
    const chain = new Map<Group, readonly RuleSyntax[]>();
    let isReached = isUsed;
    let reachable = 0;
    for (let next: GroupReference | undefined = first; next !== undefined;) {
      const { name, place }: GroupReference = next;
      const group: Group | undefined = isReached
        ? this.use(name, place)
        : problems.tolerate(() => this.use(name, place));
      if (group === undefined) break;
      if (chain.has(group)) {
        problems.warn(place, 'these groups fall back on each other, so this else is ignored');
        break;
      }
      const parse = (): readonly RuleSyntax[] => this.ownRules(group);
      const rules = (isReached ? problems.attempt(group.place, parse) : problems.tolerate(parse)) ?? [];
      chain.set(group, rules);
      if (isReached) {
        const last = rules.findIndex(isAlwaysTrue);
        reachable += last < 0 ? rules.length : last + 1;
        isReached = last < 0;
      }
      next = group.optional('else', (scanner) => ({ place: scanner.place, name: word(scanner) }));
    }
    const labelOf = (rule: number): string =>
      [...chain].flatMap(([group, rules]) => rules.map((_, at) => `rule ${at + 1} of [${group.name}]`))[rule];
    const { name, place } = this.groups.get(first.name) ?? first;
    return { name, place, labelOf, reachable, rules: [...chain.values()].flat() };
  }

  private ownRules(group: Group): readonly RuleSyntax[] {
    if (!this.parsed.has(group)) this.parsed.set(group, this.parse(group));
    const outcome = this.parsed.get(group) as readonly RuleSyntax[] | SourceError;
    if (outcome instanceof SourceError) throw outcome;
    return outcome;
  }

  private parse(group: Group): readonly RuleSyntax[] | SourceError {
    try {
      return group.has('else') && !group.has('rule') ? [] : parseRules(group.required('rule'), this.problems);
    } catch (error) {
      if (error instanceof SourceError) return error;
      throw error;
    }
  }
}
