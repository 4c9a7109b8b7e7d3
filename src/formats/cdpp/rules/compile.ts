import type { Rule } from '../../../cells/plan.js';
import { js, literal, NOTHING, textOf, type Code } from '../../../core/code/builder.js';
import { evaluate } from '../../../core/code/evaluate.js';
import { messageOf } from '../../../core/errors.js';
import { placeOf } from '../../../core/modelling/composition/lattice.js';
import { describePlace, describeProblem, type Place } from '../text/source.js';
import { ExpressionSource, given, TABLE, type Given, type Vocabulary } from './expression-source.js';
import { cell, foldRuntime, isLong, local } from './function-source.js';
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
  readonly trigger: Given['trigger'];
  /** Each cell and output that has a link, with a space between them. */
  readonly senders: ReadonlySet<string>;
}

export function alwaysMatches({ rules }: RuleGroup): boolean {
  return rules.some(isAlwaysTrue);
}

/**
 * Makes the function that runs the first true rule of a group. If none is true but one is unknown or random, the cell
 * notes the time in its field `unmatchedAt`. If all are false, the function throws.
 */
export function compileGroup(group: RuleGroup, surroundings: Surroundings): Rule<Runner> {
  const rules = group.rules.slice(0, group.reachable);
  const parts = compileParts(group, surroundings, true);
  if (parts.length === 1 && alwaysMatches(group)) return parts[0];
  const isRandom = rules.some(({ condition }) => contains(condition, ({ kind }) => kind === 'draw'));
  let unknownTests: readonly Rule<Runner>[] | undefined;
  return (runner) => {
    for (let index = 0; index < parts.length; index++) {
      const delay = parts[index](runner);
      if (delay !== undefined) return delay;
    }
    if (
      !isRandom &&
      !(unknownTests ??= compileParts(group, surroundings, false)).some((part) => part(runner) !== undefined)
    ) {
      throw new Error(
        `no rule of [${group.name}] (${describePlace(group.place)}) is true for the cell ${cellName(surroundings, runner)}. End the group with one whose condition is { t }`,
      );
    }
    runner.s.unmatchedAt = Math.min(runner.s.unmatchedAt as number, runner.time);
    return undefined;
  };
}

/**
 * Compiles the rules into as many functions as their length needs. With `acts` false, the functions only look for a
 * condition that is unknown, and return 0 if they find one.
 */
function compileParts(group: RuleGroup, surroundings: Surroundings, acts: boolean): Rule<Runner>[] {
  const { name, rules, reachable, labelOf } = group;
  const values: Given = {
    ...ruleRuntime,
    ...foldRuntime,
    table: TABLE,
    trigger: surroundings.trigger,
    send(runner, output, value) {
      if (output !== undefined && surroundings.senders.has(`${runner.cell} ${output}`)) runner.send(output, value);
      return 0;
    },
    describeFailure(runner, rule, error) {
      const problem = `in the cell ${cellName(surroundings, runner)}, ${labelOf(rule)} failed: ${messageOf(error)}`;
      return new Error(describeProblem(rules[rule].place, problem));
    },
  };
  const subject = {
    name: `${surroundings.space} ${name}`,
    tags: [acts ? 'rules' : 'unknown-conditions'],
    description: `CD++ rules of the group ${textOf(literal(name))}. The variable \`rule\` counts them from 0.`,
  };
  const parts: Rule<Runner>[] = [];
  for (let index = 0; index < reachable;) {
    const source = new ExpressionSource(surroundings, acts);
    let body = NOTHING;
    for (; index < reachable && !isLong(body); index++) {
      const rule = rules[index];
      const code = acts
        ? ruleSource(rule, source)
        : js`if (${source.write('truth', rule.condition)} === 0.5) return 0;`;
      body = js`${body}rule = ${index}; ${code}\n`;
    }
    const main = source.functions.declare(
      js`let rule = 0; try {\n${body}} catch (error) { throw ${given.describeFailure}(${cell}, rule, error); }`,
    );
    const code = js`
      ${Array.from(source.usedFunctions, (at) => js`const function${at} = ${given.table}[${at}][1]; // ${literal(TABLE[at][0])}`)}
      // \`columnN\` has the values of neighbor port N, and NaN is CD++'s \`?\`. A rule that is true returns its delay.
      ${source.functions.declarations}
      return ${main};`;
    parts.push(evaluate(subject, code, values) as Rule<Runner>);
  }
  return parts;
}

/** The code of one rule. Writing it is also what finds its unknown names. */
export function ruleSource({ condition, delay, statements }: RuleSyntax, source: ExpressionSource): Code {
  let proposals = 0;
  const isFixed = delay.kind === 'number' && delay.numbers[0] >= 0;
  const test = source.write('isTrue', condition);
  const delayCode = isFixed ? delayOf(delay.numbers[0]) : js`${given.delayOf}(${source.write('number', delay)})`;
  const lines = statements.map(({ target, value }) => {
    const written = source.write('value', value);
    if (target === undefined) return js`${written};`;
    if (target.isVariable) return js`${source.variable(target.name, target.place)} = ${written};`;
    const channel = source.channel(target.name, target.place);
    proposals |= 1 << channel;
    return js`${local.proposed}[${channel}] = ${written};`;
  });
  return js`if (${test}) { const delay = ${delayCode}; ${source.functions.statements(lines)} ${cell.proposals} = ${proposals}; return delay; }`;
}

function cellName({ space }: Surroundings, runner: Runner): string {
  return `${space}(${placeOf(runner.cell, runner.cellBlock.lattice.shape).join()})`;
}
