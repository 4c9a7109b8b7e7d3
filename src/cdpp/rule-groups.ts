import { show } from '../model/errors.js';
import { hint } from '../model/names.js';
import { word, type Group } from './groups.js';
import type { Problems } from './problems.js';
import type { RuleGroup } from './rules/compile.js';
import { parseRules } from './rules/rule-parser.js';
import type { RuleSyntax } from './rules/syntax.js';
import type { Scanner } from './scanner.js';
import { SourceError, type Place } from './source.js';

/** Finds the groups of a model by name, and parses each group's rules once. */
export class Directory {
  private readonly parsed = new Map<Group, readonly RuleSyntax[]>();
  private readonly ruleGroups = new Map<Group, RuleGroup>();

  constructor(
    readonly groups: ReadonlyMap<string, Group>,
    private readonly problems: Problems,
  ) {}

  use(name: string, place: Place): Group {
    const group = this.groups.get(name);
    if (group === undefined) {
      throw new SourceError(place, `there is no group ${show(name)}. ${hint(name, this.groups.keys())}`);
    }
    group.isUsed = true;
    return group;
  }

  /** The group that the scanner's next word names. */
  rules(scanner: Scanner): RuleGroup {
    const [place, name] = [scanner.place, scanner.expect(/[^\s{]+/y, 'the name of a group of rules')];
    const first = this.use(name, place);
    const known = this.ruleGroups.get(first);
    if (known !== undefined) return known;
    const chain = new Set([first]);
    // The loop also visits the groups that it adds.
    for (const group of chain) {
      group.optional('else', (fallback) => {
        const at = fallback.place;
        if (chain.size === chain.add(this.use(word(fallback), at)).size) {
          fallback.fail('these groups fall back on each other for ever', at);
        }
      });
    }
    const labelOf = (rule: number): string =>
      [...chain].flatMap((group) => this.ownRules(group).map((_, at) => `rule ${at + 1} of [${group.name}]`))[rule];
    const made = { name, place: first.place, labelOf, rules: [...chain].flatMap((group) => this.ownRules(group)) };
    this.ruleGroups.set(first, made);
    return made;
  }

  private ownRules(group: Group): readonly RuleSyntax[] {
    const { parsed, problems } = this;
    const parse = (): RuleSyntax[] =>
      group.has('else') && !group.has('rule') ? [] : parseRules(group.required('rule'), problems);
    if (!parsed.has(group)) parsed.set(group, problems.attempt(group.place, parse) ?? []);
    return parsed.get(group) as readonly RuleSyntax[];
  }
}
