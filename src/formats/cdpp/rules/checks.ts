import { show } from '../../../core/errors.js';
import type { Problems } from '../text/problems.js';
import { SourceError } from '../text/source.js';
import { ruleSource, type RuleGroup } from './compile.js';
import { checkDimensions, ExpressionSource, type Vocabulary } from './expression-source.js';
import { contains, expressionsOf, isAlwaysTrue, partsOf, type Expression } from './syntax.js';

/**
 * Checks a group against the space that names it. CD++ finds these mistakes only as it evaluates a rule, so in a rule that
 * never runs they are warnings. Unknown names in the other rules are found as those are compiled.
 */
export function checkRules(group: RuleGroup, isLocal: boolean, vocabulary: Vocabulary, problems: Problems): void {
  const rules = group.rules.slice(0, group.reachable);
  for (const rule of group.rules.slice(group.reachable)) {
    problems.tolerate(() => {
      ruleSource(rule, new ExpressionSource({ ...vocabulary, allowsAnyOffset: false }, false));
      if (isLocal) partsOf([rule], 'portvalue').forEach(refusePortValue);
    });
  }
  for (const part of isLocal ? partsOf(rules, 'portvalue') : []) {
    problems.attempt(part.place, () => refusePortValue(part));
  }
  checkOffsets(group, vocabulary, problems);
  for (const [kind, known] of [
    ['portvalue', [...vocabulary.inputs, 'thisport']],
    ['send', vocabulary.outputs],
  ] as const) {
    for (const { name, place } of partsOf(group.rules, kind)) {
      if (!known.includes(name)) problems.remark(place, `no cell has a link at the port ${show(name)}`);
    }
  }
}

function refusePortValue({ place }: Expression): never {
  throw new SourceError(place, 'portvalue is only for the rules of a portInTransition');
}

/** An offset of other dimensions is an error where it is sure to be read, and a warning where it may be. */
function checkOffsets({ rules, reachable }: RuleGroup, { offsets, dimensions }: Vocabulary, problems: Problems): void {
  if (reachable === 0) return;
  for (const expression of isAlwaysTrue(rules[0]) ? expressionsOf(rules[0]) : [rules[0].condition]) {
    problems.attempt(expression.place, () =>
      contains(expression, ({ kind, numbers, place }) => {
        if (kind === 'neighbour') checkDimensions(numbers, dimensions, place);
        return false;
      }),
    );
  }
  for (const { numbers, place } of partsOf(rules.slice(0, reachable), 'neighbour')) {
    if (numbers.length !== dimensions) {
      problems.warn(
        place,
        `the space has ${dimensions} dimensions, but this has ${numbers.length}, so a run fails if it gets here`,
      );
    } else if (!offsets.has(numbers.join())) {
      problems.remark(place, `(${numbers.join()}) is not among the neighbors, so a run fails if it gets here`);
    }
  }
}
