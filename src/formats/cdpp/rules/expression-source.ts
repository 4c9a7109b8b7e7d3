import { show } from '../../../core/errors.js';
import { literal } from '../../../core/kernel/codegen/cursor-source.js';
import { OUTSIDE } from '../../../core/modelling/composition/lattice.js';
import { hint } from '../../../core/names.js';
import { SourceError, type Place } from '../text/source.js';
import { FunctionSource } from './function-source.js';
import { DRAWS, FUNCTIONS, PREDICATES, TOLERANCE } from './functions.js';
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
const ORDERINGS: Record<string, string> = { '<': 'less', '>': 'greater', '<=': 'atMost', '>=': 'atLeast' };
const OPERATORS: Record<string, string> = { '+': '+', '-': '-', '*': '*' };

export function checkDimensions(offset: readonly number[], dimensions: number, place: Place): void {
  if (offset.length !== dimensions) {
    throw new SourceError(place, `the space has ${dimensions} dimensions, but this has ${offset.length}`);
  }
}

export function numberSource(value: number): string {
  return value < 0 ? `(${value})` : Object.is(value, -0) ? '(-0)' : String(value);
}

/**
 * Writes the expressions of a few rules. Of a model's text, only numbers and quoted literals get into it. CD++ evaluates
 * every part of an expression; this stops early wherever nothing could tell.
 */
export class ExpressionSource {
  readonly functions = new FunctionSource();
  readonly usedFunctions = new Set<number>();
  /** By channel and value: the number of the variable that keeps that count. */
  private readonly counts = new Map<string, number>();
  private isLazy = true;

  /** With `sends` false, `send` does nothing. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly sends: boolean,
  ) {}

  /** For the whole expressions of a rule. */
  write(form: 'value' | 'number' | 'isTrue' | 'truth', expression: Expression): string {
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

  variable(name: string, place: Place): string {
    const { variables } = this.vocabulary;
    if (!variables.includes(name)) {
      throw new SourceError(place, `there is no state variable ${show(name)}. ${hint(name, variables)}`);
    }
    return `s[${literal(`$${name}`)}]`;
  }

  private value(expression: Expression): string {
    return this.functions.expression(this.inlineValue(expression));
  }

  private isTrue(expression: Expression): string {
    return this.functions.expression(this.inlineIsTrue(expression));
  }

  private truth(expression: Expression): string {
    return this.functions.expression(this.inlineTruth(expression));
  }

  private inlineValue(expression: Expression): string {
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
        return this.functions.array(operands.map((operand) => this.number(operand)));
      case 'row':
        return this.functions.fold(operands.map((segment) => this.number(segment)));
      case 'left':
        return 'left';
      case 'item':
        return `item(${this.value(operands[0])}, ${numberSource(numbers[0])})`;
      case 'portvalue':
        return name === 'thisport' ? 'trigger.value' : inputs.includes(name) ? `s[${literal(`input ${name}`)}]` : 'NaN';
      case 'send':
        return `send(cell, ${this.sends && outputs.includes(name) ? literal(name) : 'undefined'}, ${this.value(operands[0])})`;
      case 'draw':
        return `finite(${this.known(name)}(s.random, ${this.numbers(operands)}))`;
      case 'call':
        return this.call(expression);
      case 'operation':
        if (name === '/') return `divide(${this.numbers(operands)})`;
        // Only a result that is not finite needs the call.
        return `((x = ${operands.map((operand) => this.number(operand)).join(` ${OPERATORS[name]} `)}) - x === 0 ? x : finite(x))`;
      default:
        return numberSource(numbers[0]);
    }
  }

  private number(expression: Expression): string {
    const { kind, name } = expression;
    const mayBeTuple =
      ['neighbour', 'variable', 'tuple', 'portvalue'].includes(kind) || (kind === 'call' && name.startsWith('if'));
    return this.vocabulary.hasTuples && mayBeTuple ? `scalar(${this.value(expression)})` : this.value(expression);
  }

  private numbers(expressions: readonly Expression[]): string {
    return expressions.map((expression) => this.number(expression)).join(', ');
  }

  private neighbour({ name, numbers, place }: Expression): string {
    const { dimensions, offsets, isWrapped } = this.vocabulary;
    if (this.vocabulary.allowsAnyOffset !== true) checkDimensions(numbers, dimensions, place);
    const [channel, slot] = [this.channel(name, place), offsets.get(numbers.join())];
    if (slot === undefined) return `undeclared(${literal(numbers.join())})`;
    if (numbers.every((step) => step === 0)) return `column${channel}[row]`;
    const distance = `distances[(start + ${slot}) | 0]`;
    return isWrapped
      ? `column${channel}[(row + ${distance}) | 0]`
      : `((d = ${distance}) === ${OUTSIDE} ? NaN : column${channel}[(row + d) | 0])`;
  }

  private count({ name, operands: [wanted], place }: Expression): string {
    const [channel, value] = [this.channel(name, place), this.number(wanted)];
    const source = this.vocabulary.hasTuples
      ? `countFirstItems(cell, ${channel}, ${value})`
      : `cell.neighbourhoods[${channel}].count(${value}, ${TOLERANCE})`;
    if (wanted.kind !== 'number') return source;
    const kept = this.counts.get(source) ?? this.counts.size;
    this.counts.set(source, kept);
    return `(count${kept} < 0 ? (count${kept} = ${source}) : count${kept})`;
  }

  private call({ name, operands }: Expression): string {
    if (name === 'time') return 'cell.time';
    if (name === 'cellpos') return `coordinate(cell, ${this.numbers(operands)})`;
    if (!name.startsWith('if')) return `finite(${this.known(name)}(${this.numbers(operands)}))`;
    const [condition, ...branches] = operands;
    const values = branches.map((branch) => this.value(branch));
    if (name === 'if' && this.isLazy) return `(${this.isTrue(condition)} ? ${values[0]} : ${values[1]})`;
    return `choose(${this.truth(condition)}, ${values.join(', ')})`;
  }

  private known(name: string): string {
    const index = TABLE.findIndex(([other]) => other === name);
    this.usedFunctions.add(index);
    return `function${index}`;
  }

  private inlineIsTrue(expression: Expression): string {
    const { kind, name, operands } = expression;
    const [left, right] = operands;
    if (this.isLazy && kind === 'row') {
      // After the last operator that tells false from unknown, the segments may stop early, as a short row does.
      const strict = operands.findLastIndex((segment) => !isAndOrRow(segment));
      const segments = operands.map((segment, index) =>
        index < strict ? this.truth(segment) : `(${this.isTrue(segment)} ? 1 : 0)`,
      );
      return `(${this.functions.fold(segments)} === 1)`;
    }
    if (this.isLazy && (name === 'and' || name === 'or')) {
      return `(${this.isTrue(left)} ${name === 'and' ? '&&' : '||'} ${this.isTrue(right)})`;
    }
    if (name === '<' || name === '>') return `(${this.number(left)} ${name === '<' ? '<' : '>'} ${this.number(right)})`;
    if ((name === '<=' || name === '>=') && isKnownNumber(right)) {
      return `(${this.number(left)} - ${this.number(right)} ${name === '<=' ? `<= ${TOLERANCE}` : `>= ${-TOLERANCE}`})`;
    }
    return this.twoValued(expression) ?? `(${this.truth(expression)} === 1)`;
  }

  /** A boolean, for a condition that is never unknown. */
  private twoValued({ kind, name, operands }: Expression): string | undefined {
    const [left, right] = operands;
    if (kind === 'call') return `${this.known(name)}(${name === 'isundefined' ? this.value(left) : this.number(left)})`;
    if (name !== '=' && name !== '!=') return undefined;
    const { hasTuples } = this.vocabulary;
    const [one, other] = [this.value(left), this.value(right)];
    const test =
      !hasTuples && isKnownNumber(right)
        ? `(Math.abs(${one} - ${other}) <= ${TOLERANCE})`
        : `${hasTuples ? 'sameValue' : 'same'}(${one}, ${other})`;
    return name === '=' ? test : `!${test}`;
  }

  private inlineTruth(expression: Expression): string {
    const { kind, name, numbers, operands } = expression;
    if (kind === 'truth') return numberSource(numbers[0]);
    if (kind === 'left') return 'left';
    if (kind === 'row') return this.functions.fold(operands.map((segment) => this.truth(segment)));
    const test = this.twoValued(expression);
    if (test !== undefined) return `(${test} ? 1 : 0)`;
    if (Object.hasOwn(ORDERINGS, name)) return `${ORDERINGS[name]}(${this.numbers(operands)})`;
    const [left, right] = operands.map((operand) => this.truth(operand));
    if (name === 'not') return `(1 - ${left})`;
    if (name === 'eqv') return `(${left} === ${right} ? 1 : 0)`;
    return name === 'xor'
      ? `xor(${left}, ${right})`
      : `Math.${name === 'and' ? 'min' : 'max'}(${name === 'imp' ? '1 - ' : ''}${left}, ${right})`;
  }
}

/** Whether nothing but `and` and `or` follow the segment before. */
function isAndOrRow({ kind, name, operands }: Expression): boolean {
  return kind === 'left' || ((name === 'and' || name === 'or') && isAndOrRow(operands[0]));
}

function isKnownNumber({ kind, numbers }: Expression): boolean {
  return kind === 'number' && !Number.isNaN(numbers[0]);
}
