import type { Place } from '../text/source.js';

/** A value or a condition. */
export interface Expression {
  readonly kind:
    | 'number'
    /** Its number is 0, 1, or a half for unknown. */
    | 'truth'
    /** Its numbers are the offset. It is named after its neighbour port, as a `count` is, or has no name. */
    | 'neighbour'
    | 'count'
    | 'variable'
    | 'tuple'
    | 'item'
    | 'operation'
    /** A long row of operations, cut into segments so that the tree stays shallow. */
    | 'row'
    /** The leftmost operand of each later segment of a row: the value of the segment before. */
    | 'left'
    | 'call'
    | 'draw'
    | 'portvalue'
    | 'send';
  readonly name: string;
  readonly numbers: readonly number[];
  readonly operands: readonly Expression[];
  readonly isCondition: boolean;
  readonly depth: number;
  readonly place: Place;
}

/** Without a target, it is there for its `send`. */
export interface Statement {
  readonly target?: { readonly isVariable: boolean; readonly name: string; readonly place: Place };
  readonly value: Expression;
}

export interface RuleSyntax {
  readonly condition: Expression;
  readonly delay: Expression;
  /** The assignments, and then the results. */
  readonly statements: readonly Statement[];
  readonly place: Place;
}

export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || expression.operands.some((operand) => contains(operand, test));
}

export function isAlwaysTrue({ condition }: RuleSyntax): boolean {
  return condition.kind === 'truth' && condition.numbers[0] === 1;
}

export function partsOf(rules: readonly RuleSyntax[], kind: Expression['kind']): Expression[] {
  const found: Expression[] = [];
  for (const expression of rules.flatMap(expressionsOf)) {
    contains(expression, (part) => part.kind === kind && found.push(part) < 0);
  }
  return found;
}

export function expressionsOf({ condition, delay, statements }: RuleSyntax): Expression[] {
  return [condition, delay, ...statements.map(({ value }) => value)];
}
