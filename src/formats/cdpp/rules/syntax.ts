// The syntax tree of CD++ rules.
import type { Place } from '../text/source.js';

/** A value or a condition. */
export interface Expression {
  readonly kind:
    | 'number'
    /** A constant condition. Its number is 0, 1, or 0.5 for unknown. */
    | 'truth'
    /**
     * The value of a neighbour. Its numbers are the offset. Its name, like that of a `count`, is a neighbour port or is
     * empty.
     */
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
  /** The height of the tree under this node. */
  readonly depth: number;
  readonly place: Place;
}

/** An assignment to a state variable or a neighbour port. One without a target is a call of `send`. */
export interface Statement {
  readonly target?: { readonly isVariable: boolean; readonly name: string; readonly place: Place };
  readonly value: Expression;
}

export interface RuleSyntax {
  readonly condition: Expression;
  readonly delay: Expression;
  /** The assignments to state variables, and then the results. */
  readonly statements: readonly Statement[];
  readonly place: Place;
}

/** Whether the expression itself, or any expression inside it, passes the test. */
export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || expression.operands.some((operand) => contains(operand, test));
}

/** Whether the rule's condition is the constant `t`. */
export function isAlwaysTrue({ condition }: RuleSyntax): boolean {
  return condition.kind === 'truth' && condition.numbers[0] === 1;
}

/** Finds all the subexpressions of one kind in these rules. */
export function partsOf(rules: readonly RuleSyntax[], kind: Expression['kind']): Expression[] {
  return partsWithin(rules.flatMap(expressionsOf), kind);
}

/** Finds all the subexpressions of one kind in these expressions, from left to right. */
export function partsWithin(expressions: readonly Expression[], kind: Expression['kind']): Expression[] {
  const found: Expression[] = [];
  const visit = (part: Expression): void => {
    if (part.kind === kind) found.push(part);
    part.operands.forEach(visit);
  };
  expressions.forEach(visit);
  return found;
}

/** The top-level expressions of a rule. */
export function expressionsOf({ condition, delay, statements }: RuleSyntax): Expression[] {
  return [condition, delay, ...statements.map(({ value }) => value)];
}
