import { show } from '../../../core/errors.js';
import type { Problems } from '../text/problems.js';
import { SourceError } from '../text/source.js';
import { ruleSource, type RuleGroup } from './compile.js';
import { checkDimensions, ExpressionSource, type Vocabulary } from './expression-source.js';
import { expressionsOf, isAlwaysTrue, partsOf, partsWithin, type Expression } from './syntax.js';

/**
 * Checks a group of rules against the space that uses it. CD++ finds these mistakes only when it evaluates a rule, so
 * in a rule that can never run they are warnings. Unknown names in the other rules are found when those are compiled.
 * `isLocal` says that the group is a local transition, and not the rules of a port.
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

/**
 * Checks the neighbours that the rules read. An offset with the wrong number of dimensions is an error if every cell is
 * sure to read it, and otherwise a warning.
 */
function checkOffsets({ rules, reachable }: RuleGroup, { offsets, dimensions }: Vocabulary, problems: Problems): void {
  if (reachable === 0) return;
  for (const expression of isAlwaysTrue(rules[0]) ? expressionsOf(rules[0]) : [rules[0].condition]) {
    problems.attempt(expression.place, () => {
      for (const { numbers, place } of partsWithin([expression], 'neighbour')) {
        checkDimensions(numbers, dimensions, place);
      }
    });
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
