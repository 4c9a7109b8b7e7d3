import type { CellValue, Rule } from '../../../cells/plan.js';
import { evaluate } from '../../../core/code/evaluate.js';
import { messageOf } from '../../../core/errors.js';
import { placeOf } from '../../../core/modelling/composition/lattice.js';
import { describePlace, describeProblem, type Place } from '../text/source.js';
import { ExpressionSource, numberSource, TABLE, type Vocabulary } from './expression-source.js';
import { CHARACTERS_PER_FUNCTION, fold } from './function-source.js';
import { delayOf, ruleRuntime, type Runner } from './runtime.js';
import { contains, isAlwaysTrue, type RuleSyntax } from './syntax.js';

export interface RuleGroup {
  readonly name: string;
  readonly place: Place;
  /** With those of its `else` groups. */
  readonly rules: readonly RuleSyntax[];
  /** How many of them can run: none if no cell uses the group, and none after one that is always true. */
  readonly reachable: number;
  /** For messages. */
  readonly labelOf: (rule: number) => string;
}

export interface Surroundings extends Vocabulary {
  readonly space: string;
  /** The input that a port's rules are running for. */
  readonly trigger: { value: CellValue };
  /** Each cell and output that has a link, with a space between them. */
  readonly senders: ReadonlySet<string>;
}

export function alwaysMatches({ rules }: RuleGroup): boolean {
  return rules.some(isAlwaysTrue);
}

/** If no rule is true, the cell notes the time in its field `unmatchedAt`, or else fails. */
export function compileGroup(group: RuleGroup, surroundings: Surroundings): Rule<Runner> {
  const cellName = ({ cell, cellBlock }: Runner): string =>
    `${surroundings.space}(${placeOf(cell, cellBlock.lattice.shape).join()})`;
  const blame = (cell: Runner, rule: number, error: unknown): Error =>
    new Error(
      describeProblem(
        group.rules[rule].place,
        `in the cell ${cellName(cell)}, ${group.labelOf(rule)} failed: ${messageOf(error)}`,
      ),
    );
  const rules = group.rules.slice(0, group.reachable);
  const parts = compileParts(rules, surroundings, blame, true);
  if (parts.length === 1 && alwaysMatches(group)) return parts[0];
  const isRandom = rules.some(({ condition }) => contains(condition, ({ kind }) => kind === 'draw'));
  let doubts: readonly Rule<Runner>[] | undefined;
  return (cell) => {
    for (let index = 0; index < parts.length; index++) {
      const delay = parts[index](cell);
      if (delay !== undefined) return delay;
    }
    if (
      !isRandom &&
      !(doubts ??= compileParts(rules, surroundings, blame, false)).some((part) => part(cell) !== undefined)
    ) {
      throw new Error(
        `no rule of [${group.name}] (${describePlace(group.place)}) is true for the cell ${cellName(cell)}. End the group with one whose condition is { t }`,
      );
    }
    cell.s.unmatchedAt = Math.min(cell.s.unmatchedAt as number, cell.time);
    return undefined;
  };
}

/** Unless they `act`, the functions only look for a condition that is unknown, and then return 0. */
function compileParts(
  rules: readonly RuleSyntax[],
  surroundings: Surroundings,
  blame: (cell: Runner, rule: number, error: unknown) => Error,
  acts: boolean,
): Rule<Runner>[] {
  const send = (cell: Runner, output: string | undefined, value: CellValue): 0 => {
    if (output !== undefined && surroundings.senders.has(`${cell.cell} ${output}`)) cell.send(output, value);
    return 0;
  };
  const parts: Rule<Runner>[] = [];
  for (let index = 0; index < rules.length;) {
    const source = new ExpressionSource(surroundings, acts);
    let body = '';
    for (; index < rules.length && body.length < CHARACTERS_PER_FUNCTION; index++) {
      const rule = rules[index];
      body += `rule = ${index}; ${acts ? ruleSource(rule, source) : `if (${source.write('truth', rule.condition)} === 0.5) return 0;`}\n`;
    }
    const given = { ...ruleRuntime, blame, fold, send, trigger: surroundings.trigger, table: TABLE };
    const name = source.functions.declare(
      `let rule = 0; try {\n${body}} catch (error) { throw blame(cell, rule, error); }`,
    );
    const text = `'use strict';
      ${Array.from(source.usedFunctions, (at) => `const function${at} = table[${at}][1];`).join(' ')}
      ${source.functions.text}
      return ${name};
      //# sourceURL=warpdevs:rules`;

    parts.push(evaluate(text, given) as Rule<Runner>);
  }
  return parts;
}

/** Writing a rule's code is what finds its unknown names. */
export function ruleSource({ condition, delay, statements }: RuleSyntax, source: ExpressionSource): string {
  let proposals = 0;
  const isFixed = delay.kind === 'number' && delay.numbers[0] >= 0;
  const opening = `if (${source.write('isTrue', condition)}) { const delay = ${isFixed ? numberSource(delayOf(delay.numbers[0])) : `delayOf(${source.write('number', delay)})`};`;
  const lines = statements.map(({ target, value }) => {
    const written = source.write('value', value);
    if (target === undefined) return `${written};`;
    if (target.isVariable) return `${source.variable(target.name, target.place)} = ${written};`;
    const channel = source.channel(target.name, target.place);
    proposals |= 1 << channel;
    return `proposed[${channel}] = ${written};`;
  });
  return `${opening} ${source.functions.statements(lines)} cell.proposals = ${proposals}; return delay; }`;
}
