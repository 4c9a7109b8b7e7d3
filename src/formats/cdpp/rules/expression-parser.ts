// A recursive-descent parser for the expressions in CD++'s rules. From the loosest to the tightest, the levels are the
// logical operators (which all have one precedence), `not`, comparisons, sums, products, signs, and `!` for a tuple's
// item.
//
// Values and conditions share one grammar here, so an opening bracket needs no lookahead. Each node records which of
// the two it is, and that is checked wherever the node is used.
//
// Later stages walk the tree recursively, so it must stay shallow even if a rule has thousands of terms in a row. A run
// of `and` or of `or` becomes a balanced tree. Any other long row is cut into segments, which are still evaluated from
// left to right.
import { show } from '../../../core/errors.js';
import { closestName } from '../../../core/names.js';
import type { Scanner } from '../text/scanner.js';
import type { Place } from '../text/source.js';
import { CONSTANTS, DRAWS, finite, FUNCTIONS, PREDICATES } from './functions.js';
import type { Expression } from './syntax.js';

const MOST_BRACKETS = 200;
const MOST_ITEMS = 400;
/** The limit on the terms of one rule, which keeps its generated code well below the longest possible string. */
const MOST_TERMS = 1_000_000;
/** The limit on the depth of the tree, since the compiler walks it recursively. */
const MOST_DEPTH = 800;
/** The depth at which a row of operations is cut, and a new segment starts. */
const SEGMENT_DEPTH = 64;

export const NAME = /[\p{L}_][\p{L}\d_]*/uy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/y;
const OFFSET = /\(\s*[+-]?\d+\s*,/y;
const PORT = /[^\s,()]+/y;
const LOGIC = /(?:and|or|xor|imp|eqv)(?![\p{L}\d_])/uy;
const NOT = /not(?![\p{L}\d_])/uy;
const COMPARISON = /!=|<=|>=|[=<>]/y;
const SUM = /[+-]/y;
const PRODUCT = /[*/]/y;
const INDEX = /!(?!=)/y;

/** The value that each of these names counts among the neighbours. */
const COUNTS = new Map(Object.entries({ truecount: 1, falsecount: 0, undefcount: NaN }));
const SPECIAL_ARITIES = new Map(Object.entries({ time: 0, cellpos: 1, if: 3, ifu: 4 }));
const KNOWN_NAMES = [COUNTS, SPECIAL_ARITIES, CONSTANTS, FUNCTIONS, PREDICATES, DRAWS].flatMap((table) => [
  ...table.keys(),
]);

/** Parses the expressions of one group of rules. */
export class ExpressionParser {
  private nesting = 0;
  private terms = 0;

  constructor(private readonly scanner: Scanner) {}

  /** Resets the count of terms, whose limit applies to each rule. */
  startRule(): void {
    this.terms = 0;
  }

  condition(): Expression {
    return this.asCondition(this.any());
  }

  value(): Expression {
    return this.asValue(this.any());
  }

  /** Parses a value that needs no braces around it in a rule, such as a number, a constant, `?` or a tuple. */
  simple(): Expression {
    const { scanner } = this;
    const { place } = scanner;
    if (++this.terms > MOST_TERMS) scanner.fail(`this rule has more than ${MOST_TERMS} terms, which is the limit`);
    const sign = scanner.take(SUM);
    const operand = this.nested(() => (sign === undefined ? this.indexed() : this.simple()));
    if (sign !== '-') return operand;
    if (operand.kind === 'number') return this.number(-operand.numbers[0], place);
    return this.make('operation', place, '-', [this.number(0, place), this.asValue(operand)]);
  }

  asValue(expression: Expression): Expression {
    return expression.isCondition
      ? this.scanner.fail('expected a value here, not a condition', expression.place)
      : expression;
  }

  /** Checks that an expression is a condition. In that position, `?` is the unknown truth value. */
  private asCondition(expression: Expression): Expression {
    if (expression.kind === 'number' && Number.isNaN(expression.numbers[0])) return this.truth(0.5, expression.place);
    return expression.isCondition
      ? expression
      : this.scanner.fail('expected a condition here, not a value', expression.place);
  }

  /** Parses a value or a condition. */
  private any(): Expression {
    return this.chain(LOGIC, () => this.negation(), true);
  }

  private negation(): Expression {
    const { place } = this.scanner;
    if (this.scanner.take(NOT) === undefined) return this.comparison();
    return this.make('operation', place, 'not', [this.asCondition(this.nested(() => this.negation()))], true);
  }

  private comparison(): Expression {
    const sum = (): Expression => this.chain(SUM, () => this.chain(PRODUCT, () => this.simple(), false), false);
    const left = sum();
    const operator = this.scanner.take(COMPARISON);
    return operator === undefined
      ? left
      : this.make('operation', left.place, operator, [this.asValue(left), this.asValue(sum())], true);
  }

  /** Parses a row of operands with left-associative operators of one precedence between them. */
  private chain(operators: RegExp, operand: () => Expression, isCondition: boolean): Expression {
    const typed = (expression: Expression): Expression =>
      isCondition ? this.asCondition(expression) : this.asValue(expression);
    const segments: Expression[] = [];
    let run = [operand()];
    let previous = '';
    for (let operator; (operator = this.scanner.take(operators)) !== undefined; previous = operator) {
      const regroups = operator === previous && (operator === 'and' || operator === 'or');
      if (!regroups) {
        const left = typed(this.balanced(run, previous, isCondition));
        const isCut = left.depth >= SEGMENT_DEPTH;
        if (isCut) segments.push(left);
        run = [isCut ? this.make('left', left.place, '', [], isCondition) : left];
      }
      run.push(typed(operand()));
    }
    const last = this.balanced(run, previous, isCondition);
    return segments.length === 0 ? last : this.make('row', last.place, '', [...segments, last], isCondition);
  }

  /**
   * Joins operands with one operator into a balanced tree. Only the associative `and` and `or` come with more than two.
   */
  private balanced(run: readonly Expression[], operator: string, isCondition: boolean): Expression {
    if (run.length === 1) return run[0];
    const halves = [run.slice(0, run.length >> 1), run.slice(run.length >> 1)];
    const operands = halves.map((half) => this.balanced(half, operator, isCondition));
    return this.make('operation', run[0].place, operator, operands, isCondition);
  }

  private indexed(): Expression {
    const whole = this.primary();
    if (this.scanner.take(INDEX) === undefined) return whole;
    return { ...this.make('item', whole.place, '', [this.asValue(whole)]), numbers: [this.scanner.whole('an index')] };
  }

  private primary(): Expression {
    const { scanner } = this;
    const { place } = scanner;
    const digits = scanner.take(NUMBER);
    if (digits !== undefined) return this.number(finite(Math.fround(Number(digits))), place);
    if (scanner.take('?') !== undefined) return this.number(NaN, place);
    if (scanner.take('$') !== undefined) return this.make('variable', place, scanner.expect(NAME, "a variable's name"));
    if (scanner.take('[') !== undefined) {
      const items = scanner.list(() => this.value(), ']');
      if (items.length > MOST_ITEMS) scanner.fail(`this has more than ${MOST_ITEMS} items, which is the limit`, place);
      return this.make('tuple', place, '', items);
    }
    if (scanner.peek(OFFSET) !== undefined) {
      const numbers = scanner.coordinates();
      return { ...this.make('neighbour', place, this.neighbourPort()), numbers };
    }
    if (scanner.take('(') === undefined) return this.named(scanner.expect(NAME, 'a value or a condition'), place);
    const inner = this.any();
    scanner.expect(')', 'an operator or ")"');
    return inner;
  }

  /** Parses a constant or a function call, whose name has been read. */
  private named(name: string, place: Place): Expression {
    const { scanner } = this;
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return this.number(constant, place);
    if (name === 't' || (name === 'f' && scanner.peek('(') === undefined)) return this.truth(+(name === 't'), place);
    if (COUNTS.has(name)) return this.make('count', place, '', [this.number(COUNTS.get(name) as number, place)]);
    if (['statecount', 'portvalue', 'send'].includes(name)) return this.withPort(name, place);
    const drawn = DRAWS.get(name);
    const arity =
      SPECIAL_ARITIES.get(name) ?? (drawn ? drawn.length - 1 : (FUNCTIONS.get(name) ?? PREDICATES.get(name))?.length);
    if (arity === undefined) {
      const closest = closestName(name, KNOWN_NAMES);
      return scanner.fail(
        `there is no function or constant ${show(name)}${closest === undefined ? '' : `. Did you mean ${show(closest)}?`}`,
        place,
      );
    }
    if (arity > 0) scanner.expect('(');
    const given = arity === 0 ? [] : scanner.list(() => this.any(), ')');
    if (given.length !== arity) {
      scanner.fail(`${name} takes ${arity} argument${arity === 1 ? '' : 's'}, not ${given.length}`, place);
    }
    const operands = given.map((operand, index) =>
      index === 0 && name.startsWith('if') ? this.asCondition(operand) : this.asValue(operand),
    );
    return this.make(drawn ? 'draw' : 'call', place, name, operands, PREDICATES.has(name));
  }

  /** Parses the arguments of `statecount`, `portvalue` or `send`, which may name a port. */
  private withPort(name: string, place: Place): Expression {
    const { scanner } = this;
    scanner.expect('(');
    let call: Expression;
    if (name === 'statecount') {
      const value = this.value();
      if (scanner.take(',') !== undefined && scanner.peek('~') === undefined) {
        scanner.refuse('a neighbour port such as ~heat');
      }
      call = this.make('count', place, this.neighbourPort(), [value]);
    } else {
      const port = scanner.expect(PORT, "a port's name");
      if (name === 'send') scanner.expect(',');
      call = name === 'send' ? this.make('send', place, port, [this.value()]) : this.make('portvalue', place, port);
    }
    scanner.expect(')');
    return call;
  }

  private neighbourPort(): string {
    return this.scanner.take('~') === undefined ? '' : this.scanner.expect(NAME, "a neighbour port's name");
  }

  private nested(parse: () => Expression): Expression {
    if (++this.nesting > MOST_BRACKETS) {
      this.scanner.fail(`this is nested more than ${MOST_BRACKETS} deep, which is the limit`);
    }
    const expression = parse();
    this.nesting--;
    return expression;
  }

  private number(value: number, place: Place): Expression {
    return { ...this.make('number', place, ''), numbers: [value] };
  }

  private truth(value: number, place: Place): Expression {
    return { ...this.make('truth', place, '', [], true), numbers: [value] };
  }

  private make(
    kind: Expression['kind'],
    place: Place,
    name: string,
    operands: readonly Expression[] = [],
    isCondition = false,
  ): Expression {
    const depth = 1 + operands.reduce((most, operand) => Math.max(most, operand.depth), 0);
    if (depth > MOST_DEPTH) {
      this.scanner.fail(`this has operations nested more than ${MOST_DEPTH} deep, which is the limit`);
    }
    return { kind, name, numbers: [], operands, isCondition, depth, place };
  }
}
