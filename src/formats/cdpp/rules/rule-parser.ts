// Parses the rules of a group. A rule is `result delay { condition }`, and may have a block of assignments to state
// variables between its result and its delay. The result is a value, or a block that assigns neighbour ports. Nothing
// separates one rule from the next, so the parser continues for as long as the next token can start a rule.
import type { Problems } from '../text/problems.js';
import type { Scanner } from '../text/scanner.js';
import { ExpressionParser, NAME } from './expression-parser.js';
import { CONSTANTS } from './functions.js';
import type { Expression, RuleSyntax, Statement } from './syntax.js';

/** Matches what a rule can start with, apart from the name of a constant. */
const OPENING = /[{[?]|[+-]?\.?\d|-inf/y;
/** Matches the left side of an assignment, such as `$count :=` or `~heat :=`. */
const TARGET = /[~$]\s*[\p{L}\d_]+\s*:=/uy;

/**
 * Parses one or more rules. As in CD++, text after a rule that cannot start another one ends the group, and is ignored.
 */
export function parseRules(scanner: Scanner, problems: Problems): RuleSyntax[] {
  const parser = new ExpressionParser(scanner);
  const rules = [parseRule(scanner, parser)];
  while (scanner.peek(OPENING) !== undefined || CONSTANTS.has(scanner.peek(NAME) ?? '')) {
    rules.push(parseRule(scanner, parser));
  }
  if (!scanner.isDone) {
    const losesRules = scanner.source.text.includes('{', scanner.offset);
    problems[losesRules ? 'warn' : 'remark'](
      scanner.place,
      'no rule can start like this, so the rest of the group is ignored, as in CD++',
    );
  }
  return rules;
}

function parseRule(scanner: Scanner, parser: ExpressionParser): RuleSyntax {
  const { place } = scanner;
  parser.startRule();
  const result = parsePart(scanner, parser);
  const second = parsePart(scanner, parser);
  const delay = Array.isArray(second) ? parsePart(scanner, parser) : second;
  if (Array.isArray(delay)) scanner.refuse('a delay before this');
  scanner.expect('{', 'a condition in braces');
  const condition = parser.condition();
  scanner.expect('}', 'an operator or "}"');
  const results = Array.isArray(result) ? result : [{ target: { isVariable: false, name: '', place }, value: result }];
  return { condition, delay, place, statements: [...(Array.isArray(second) ? second : []), ...results] };
}

/** Parses a value, with or without braces, or a block of statements. */
function parsePart(scanner: Scanner, parser: ExpressionParser): Expression | Statement[] {
  if (scanner.take('{') === undefined) return parser.asValue(parser.simple());
  const statements: Statement[] = [];
  while (scanner.take('}') === undefined) {
    const { place } = scanner;
    const text = scanner.take(TARGET);
    const value = parser.value();
    if (text === undefined && statements.length === 0 && scanner.take('}') !== undefined) return value;
    if (text === undefined && (value.kind !== 'send' || scanner.peek(/[;}]/y) === undefined)) {
      scanner.refuse('an operator or "}"');
    }
    if (scanner.peek('}') === undefined) scanner.expect(';', 'an operator or ";"');
    statements.push({
      value,
      target: text === undefined ? undefined : { isVariable: text[0] === '$', name: text.slice(1, -2).trim(), place },
    });
  }
  return statements;
}
