import type { Neighbourhood } from '../../../cells/neighbourhood.js';
import type { CellValue } from '../../../cells/plan.js';
import { join, js, literal, names, onlyIf, textOf, type Code } from '../../../core/code/builder.js';
import { show } from '../../../core/errors.js';
import { OUTSIDE } from '../../../core/modelling/composition/lattice.js';
import { hint } from '../../../core/names.js';
import { SourceError, type Place } from '../text/source.js';
import { cell, FunctionSource, local } from './function-source.js';
import { DRAWS, FUNCTIONS, PREDICATES, TOLERANCE } from './functions.js';
import type { ruleRuntime, Runner } from './runtime.js';
import { contains, type Expression } from './syntax.js';

/** What the rules of one space can refer to. */
export interface Vocabulary {
  readonly dimensions: number;
  readonly isWrapped: boolean;
  readonly hasTuples: boolean;
  /** By offset, joined with commas: its place among the neighbours. */
  readonly offsets: ReadonlyMap<string, number>;
  /** Whether an offset of other dimensions fails only when it is read, like any that is not among the neighbours. */
  readonly allowsAnyOffset?: boolean;
  /** The first is the default one, which has no name. */
  readonly channels: readonly string[];
  readonly variables: readonly string[];
  /** The ports of cells that are linked. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** Generated code finds a function by its place here. */
export const TABLE = [FUNCTIONS, PREDICATES, DRAWS].flatMap((table) => [...table] as [string, unknown][]);

/** The variables that the code of a group of rules is given. */
export interface Given extends Readonly<typeof ruleRuntime> {
  readonly table: typeof TABLE;
  /** The input that a port's rules are running for. */
  readonly trigger: { value: CellValue };
  readonly send: (runner: Runner, output: string | undefined, value: CellValue) => 0;
  /** Makes the error for a rule that has thrown. */
  readonly describeFailure: (runner: Runner, rule: number, error: unknown) => Error;
}

export const given = names<Given>();
const { finite } = given;
const neighbourhood = names<Neighbourhood>();
const ORDERINGS: Record<string, Code> = {
  '<': given.less,
  '>': given.greater,
  '<=': given.atMost,
  '>=': given.atLeast,
};
const OPERATORS: Record<string, Code> = { '+': js` + `, '-': js` - `, '*': js` * ` };

export function checkDimensions(offset: readonly number[], dimensions: number, place: Place): void {
  if (offset.length !== dimensions) {
    throw new SourceError(place, `the space has ${dimensions} dimensions, but this has ${offset.length}`);
  }
}

/**
 * Writes the expressions of a few rules. CD++ evaluates every part of an expression; this code stops early wherever that
 * makes no difference.
 */
export class ExpressionSource {
  readonly functions = new FunctionSource();
  readonly usedFunctions = new Set<number>();
  /** By the code that counts neighbours: the number of the variable that keeps its result. */
  private readonly counts = new Map<string, number>();
  private isLazy = true;

  /** With `sends` false, `send` does nothing. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly sends: boolean,
  ) {}

  /** Writes a whole expression of a rule, as any value, a number, a boolean, or a truth value that may be unknown. */
  write(form: 'value' | 'number' | 'isTrue' | 'truth', expression: Expression): Code {
    const hasEffect = ({ kind, numbers }: Expression): boolean =>
      kind === 'send' || kind === 'draw' || (kind === 'neighbour' && !this.vocabulary.offsets.has(numbers.join()));
    this.isLazy = !contains(expression, hasEffect);
    return this[form](expression);
  }

  channel(name: string, place: Place): number {
    const { channels } = this.vocabulary;
    const index = name === 'out' && !channels.includes(name) ? 0 : channels.indexOf(name);
    if (index < 0) {
      throw new SourceError(place, `there is no neighbor port ${show(name)}. ${hint(name, channels.slice(1))}`);
    }
    return index;
  }

  variable(name: string, place: Place): Code {
    const { variables } = this.vocabulary;
    if (!variables.includes(name)) {
      throw new SourceError(place, `there is no state variable ${show(name)}. ${hint(name, variables)}`);
    }
    return js`${local.s}[${literal(`$${name}`)}]`;
  }

  private value(expression: Expression): Code {
    return this.functions.expression(this.inlineValue(expression));
  }

  private isTrue(expression: Expression): Code {
    return this.functions.expression(this.inlineIsTrue(expression));
  }

  private truth(expression: Expression): Code {
    return this.functions.expression(this.inlineTruth(expression));
  }

  private inlineValue(expression: Expression): Code {
    const { kind, name, numbers, operands, place } = expression;
    const { inputs, outputs } = this.vocabulary;
    switch (kind) {
      case 'neighbour':
        return this.neighbour(expression);
      case 'count':
        return this.count(expression);
      case 'variable':
        return this.variable(name, place);
      case 'tuple':
        return this.functions.array(this.numbers(operands));
      case 'row':
        return this.functions.fold(this.numbers(operands));
      case 'left':
        return js`left`;
      case 'item':
        return js`${given.item}(${this.value(operands[0])}, ${numbers[0]})`;
      case 'portvalue':
        if (name === 'thisport') return given.trigger.value;
        return inputs.includes(name) ? js`${local.s}[${literal(`input ${name}`)}]` : js`NaN`;
      case 'send': {
        const output = this.sends && outputs.includes(name) ? literal(name) : js`undefined`;
        return js`${given.send}(${cell}, ${output}, ${this.value(operands[0])})`;
      }
      case 'draw':
        return js`${finite}(${this.builtIn(name)}(${local.s.random}, ${join(this.numbers(operands))}))`;
      case 'call':
        return this.call(expression);
      case 'operation':
        if (name === '/') return js`${given.divide}(${join(this.numbers(operands))})`;
        // Only a result that is not finite needs the call.
        return js`((x = ${join(this.numbers(operands), OPERATORS[name])}) - x === 0 ? x : ${finite}(x))`;
      default:
        return js`${numbers[0]}`;
    }
  }

  private number(expression: Expression): Code {
    const { kind, name } = expression;
    const mayBeTuple =
      ['neighbour', 'variable', 'tuple', 'portvalue'].includes(kind) || (kind === 'call' && name.startsWith('if'));
    const value = this.value(expression);
    return this.vocabulary.hasTuples && mayBeTuple ? js`${given.scalar}(${value})` : value;
  }

  private numbers(expressions: readonly Expression[]): Code[] {
    return expressions.map((expression) => this.number(expression));
  }

  private neighbour({ name, numbers, place }: Expression): Code {
    const { dimensions, offsets, isWrapped } = this.vocabulary;
    if (this.vocabulary.allowsAnyOffset !== true) checkDimensions(numbers, dimensions, place);
    const column = js`column${this.channel(name, place)}`;
    const slot = offsets.get(numbers.join());
    if (slot === undefined) return js`${given.undeclared}(${literal(numbers.join())})`;
    if (numbers.every((step) => step === 0)) return js`${column}[${local.row}]`;
    const distance = js`distances[(${local.start} + ${slot}) | 0]`;
    return isWrapped
      ? js`${column}[(${local.row} + ${distance}) | 0]`
      : js`((d = ${distance}) === ${OUTSIDE} ? NaN : ${column}[(${local.row} + d) | 0])`;
  }

  private count({ name, operands: [wanted], place }: Expression): Code {
    const channel = this.channel(name, place);
    const value = this.number(wanted);
    const source = this.vocabulary.hasTuples
      ? js`${given.countFirstItems}(${cell}, ${channel}, ${value})`
      : js`${cell.neighbourhoods}[${channel}].${neighbourhood.count}(${value}, ${TOLERANCE})`;
    if (wanted.kind !== 'number') return source;
    const kept = this.counts.get(textOf(source)) ?? this.counts.size;
    this.counts.set(textOf(source), kept);
    return js`(count${kept} < 0 ? (count${kept} = ${source}) : count${kept})`;
  }

  private call({ name, operands }: Expression): Code {
    if (name === 'time') return cell.time;
    if (name === 'cellpos') return js`${given.coordinate}(${cell}, ${join(this.numbers(operands))})`;
    if (!name.startsWith('if')) return js`${finite}(${this.builtIn(name)}(${join(this.numbers(operands))}))`;
    const [condition, ...branches] = operands;
    const values = branches.map((branch) => this.value(branch));
    if (name === 'if' && this.isLazy) return js`(${this.isTrue(condition)} ? ${values[0]} : ${values[1]})`;
    return js`${given.choose}(${this.truth(condition)}, ${join(values)})`;
  }

  private builtIn(name: string): Code {
    const index = TABLE.findIndex(([other]) => other === name);
    this.usedFunctions.add(index);
    return js`function${index}`;
  }

  private inlineIsTrue(expression: Expression): Code {
    const { kind, name, operands } = expression;
    const [left, right] = operands;
    if (this.isLazy && kind === 'row') {
      // After the last operator that tells false from unknown, the segments may stop early, as a short row does.
      const strict = operands.findLastIndex((segment) => !isAndOrRow(segment));
      const segments = operands.map((segment, index) =>
        index < strict ? this.truth(segment) : js`(${this.isTrue(segment)} ? 1 : 0)`,
      );
      return js`(${this.functions.fold(segments)} === 1)`;
    }
    if (this.isLazy && (name === 'and' || name === 'or')) {
      return js`(${this.isTrue(left)} ${name === 'and' ? js`&&` : js`||`} ${this.isTrue(right)})`;
    }
    if (name === '<' || name === '>') return js`(${join(this.numbers(operands), name === '<' ? js` < ` : js` > `)})`;
    if ((name === '<=' || name === '>=') && isKnownNumber(right)) {
      const test = name === '<=' ? js`<= ${TOLERANCE}` : js`>= ${-TOLERANCE}`;
      return js`(${this.number(left)} - ${this.number(right)} ${test})`;
    }
    return this.twoValued(expression) ?? js`(${this.truth(expression)} === 1)`;
  }

  /** A boolean, for a condition that is never unknown. */
  private twoValued({ kind, name, operands }: Expression): Code | undefined {
    const [left, right] = operands;
    if (kind === 'call') {
      return js`${this.builtIn(name)}(${name === 'isundefined' ? this.value(left) : this.number(left)})`;
    }
    if (name !== '=' && name !== '!=') return undefined;
    const { hasTuples } = this.vocabulary;
    const one = this.value(left);
    const other = this.value(right);
    const test =
      !hasTuples && isKnownNumber(right)
        ? js`(Math.abs(${one} - ${other}) <= ${TOLERANCE})`
        : js`${hasTuples ? given.sameValue : given.same}(${one}, ${other})`;
    return name === '=' ? test : js`!${test}`;
  }

  private inlineTruth(expression: Expression): Code {
    const { kind, name, numbers, operands } = expression;
    if (kind === 'truth') return js`${numbers[0]}`;
    if (kind === 'left') return js`left`;
    if (kind === 'row') return this.functions.fold(operands.map((segment) => this.truth(segment)));
    const test = this.twoValued(expression);
    if (test !== undefined) return js`(${test} ? 1 : 0)`;
    if (Object.hasOwn(ORDERINGS, name)) return js`${ORDERINGS[name]}(${join(this.numbers(operands))})`;
    const [left, right] = operands.map((operand) => this.truth(operand));
    if (name === 'not') return js`(1 - ${left})`;
    if (name === 'eqv') return js`(${left} === ${right} ? 1 : 0)`;
    if (name === 'xor') return js`${given.xor}(${left}, ${right})`;
    if (name === 'and') return js`Math.min(${left}, ${right})`;
    return js`Math.max(${onlyIf(name === 'imp', js`1 - `)}${left}, ${right})`;
  }
}

/** Whether nothing but `and` and `or` follow the segment before. */
function isAndOrRow({ kind, name, operands }: Expression): boolean {
  return kind === 'left' || ((name === 'and' || name === 'or') && isAndOrRow(operands[0]));
}

function isKnownNumber({ kind, numbers }: Expression): boolean {
  return kind === 'number' && !Number.isNaN(numbers[0]);
}
