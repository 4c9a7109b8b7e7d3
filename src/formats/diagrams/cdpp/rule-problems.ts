import { show } from '../../../core/errors.js';
import { ruleSource } from '../../cdpp/rules/compile.js';
import { ExpressionSource } from '../../cdpp/rules/expression-source.js';
import { parseRules } from '../../cdpp/rules/rule-parser.js';
import { partsOf, type RuleSyntax } from '../../cdpp/rules/syntax.js';
import { readGroups, type Group } from '../../cdpp/text/groups.js';
import { Problems } from '../../cdpp/text/problems.js';
import { Source, SourceError } from '../../cdpp/text/source.js';
import { MACRO_USE, type CellSpace } from './cell-space.js';
import { blankComments } from './ma-text.js';

export interface RuleProblem {
  readonly severity: 'error' | 'warning';
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/**
 * Checks the text of one group of rules as if this space used it. It reads no file and runs no rule, so it works in the
 * browser.
 */
export function ruleProblems(space: CellSpace, text: string): RuleProblem[] {
  const problems = new Problems();
  const errors: string[] = [];
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      errors.push(error.message);
    }
  };
  attempt(() => {
    const source = expandMacros(space, text.replace(/\r\n?/g, '\n'), problems);
    if (source === undefined) return;
    const [group, other] = [...readGroups(source, problems).values()] as [Group, Group?];
    if (other !== undefined) throw new SourceError(other.place, 'another group cannot start among these rules');
    if (!group.has('else') && !group.has('rule')) throw new SourceError(group.place, 'there is no "rule :" here');
    const rules = group.has('rule') ? parseRules(group.required('rule'), problems) : [];
    for (const rule of rules) attempt(() => checkRule(rule, space, problems));
    group.isUsed = true;
    group.remarkOnIgnored();
  });
  return [
    ...errors.flatMap((message) => located('error', message)),
    ...[...problems.warnings, ...problems.remarks].flatMap((message) => located('warning', message)),
  ];
}

/**
 * Expands the macros that the space knows. Their text gets the place of their use. Returns undefined for an unknown
 * macro.
 */
function expandMacros({ vocabulary }: CellSpace, text: string, problems: Problems): Source | undefined {
  const file = { name: '', text };
  const macros = new Map(vocabulary.macros);
  const source = new Source().add('[rules]\n', () => ({ file, offset: 0 }));
  const plain = blankComments(text);
  const copy = (start: number, end?: number): Source =>
    source.add(plain.slice(start, end), (offset) => ({ file, offset: start + offset }));
  let done = 0;
  for (const { 0: whole, 1: name, index } of plain.matchAll(MACRO_USE)) {
    const place = { file, offset: index };
    const body = macros.get(name.trim());
    if (body === undefined) {
      return void problems.warn(
        place,
        `the saved file does not use the macro ${show(name)}, so save it to check these rules`,
      );
    }
    copy(done, index).add(` ${body} `, () => place);
    done = index + whole.length;
  }
  return copy(done);
}

/** Checks a rule by generating its code, which finds its unknown names. The code is thrown away. */
function checkRule(
  rule: RuleSyntax,
  { shape, isWrapped, neighbours, vocabulary }: CellSpace,
  problems: Problems,
): void {
  const offsets = new Map(neighbours.map((offset, index) => [offset.join(), index]));
  const source = new ExpressionSource(
    {
      dimensions: shape.length,
      isWrapped,
      offsets,
      hasTuples: true,
      inputs: [],
      outputs: [],
      channels: ['', ...vocabulary.channels],
      variables: vocabulary.variables,
    },
    false,
  );
  ruleSource(rule, source);
  for (const { numbers, place } of partsOf([rule], 'neighbour')) {
    if (offsets.has(numbers.join())) continue;
    problems.warn(place, `(${numbers.join()}) is not among the neighbors, so a run fails if it gets here`);
  }
}

/** Takes the line and the column back out of a formatted message. */
function located(severity: RuleProblem['severity'], described: string): RuleProblem[] {
  const [, line, column, message] = /^:(\d+):(\d+): (.*)/.exec(described) ?? [];
  return message === undefined ? [] : [{ severity, line: Number(line), column: Number(column), message }];
}
