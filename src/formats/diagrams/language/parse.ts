// Parses the texts of a diagram: expressions and statements with acorn, and types by recursive descent. Nothing is
// evaluated.
import {
  parse,
  parseExpressionAt,
  tokenizer,
  tokTypes,
  type AnyNode,
  type Expression,
  type MemberExpression,
  type Options,
  type Statement,
} from 'acorn';
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { BOOLEAN, JOB, listOf, NUMBER, partsOf, RANDOM, STRING, UNKNOWN, type Type } from './types.js';

export const MOST_CHARACTERS = 10_000;
export const MOST_DEPTH = 100;
export const MOST_TYPE_PARTS = 200;

const OPTIONS: Options = { ecmaVersion: 2022, sourceType: 'module', allowHashBang: false, preserveParens: true };
const NAMED_TYPES = new Map(
  Object.entries({
    number: NUMBER,
    boolean: BOOLEAN,
    string: STRING,
    unknown: UNKNOWN,
    Job: JOB,
    RandomStream: RANDOM,
  }),
);

/** A range of offsets within a text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The kind of a mistake. `follows` marks one that results from another mistake, and is not reported again. */
export type Cause = 'syntax' | 'unknown-name' | 'type' | 'follows';

/** A mistake within a text. */
export class TextError extends Error {
  constructor(
    readonly span: Span,
    message: string,
    override readonly cause: Cause,
  ) {
    super(message);
  }
}

/** Throws a `TextError` for a part of the text. */
export function fail({ start, end }: Span, message: string, cause: Cause = 'type'): never {
  throw new TextError({ start, end }, message, cause);
}

export function parseExpression(text: string): Expression {
  return parsing(text, () => {
    const node = parseExpressionAt(text, 0, OPTIONS);
    const rest = tokenizer(' '.repeat(node.end) + text.slice(node.end), OPTIONS).getToken();
    return rest.type === tokTypes.eof ? node : refuseToken(text, rest, 'an operator');
  });
}

export function parseStatements(text: string): Statement[] {
  return parsing(text, () => parse(text, OPTIONS).body as Statement[]);
}

/**
 * Parses a type, such as `number`, `Job[]` or `{ size: number }`. `RandomStream` is allowed only if `mayBeStream` is
 * true.
 */
export function parseType(text: string, mayBeStream = false): Type {
  return parsing(text, () => {
    const tokens = tokenizer(text, OPTIONS);
    let token = tokens.getToken();
    const take = (label: string): boolean => token.type.label === label && Boolean((token = tokens.getToken()));
    const expect = (label: string): unknown => take(label) || refuseToken(text, token, show(label));
    const takeName = (expected: string): string => {
      const { type, value } = token as typeof token & { value: string };
      if (type !== tokTypes.name && type !== tokTypes.string && type.keyword === undefined) {
        refuseToken(text, token, expected);
      }
      token = tokens.getToken();
      return value;
    };
    const readRecord = (depth: number): Type => {
      const fields = new Map<string, Type>();
      do {
        if (fields.size > 0 && token.type === tokTypes.braceR) break;
        const span = token;
        const name = takeName("a field's name");
        if (fields.has(name)) fail(span, `the field ${show(name)} is here twice`);
        expect(':');
        fields.set(name, readType(depth + 1));
      } while (take(';') || take(','));
      expect('}');
      return { kind: 'record', fields };
    };
    const readNamed = (): Type => {
      if (token.type !== tokTypes.name) refuseToken(text, token, 'a type');
      const span = token;
      const name = takeName('a type');
      const type = NAMED_TYPES.get(name);
      return type ?? fail(span, `there is no type ${show(name)}. ${hint(name, NAMED_TYPES.keys())}`, 'unknown-name');
    };
    const readType = (depth: number): Type => {
      if (depth > MOST_DEPTH) refuseDepth(token);
      let type = take('{') ? readRecord(depth) : readNamed();
      for (; take('['); type = listOf(type)) {
        if (++depth > MOST_DEPTH) refuseDepth(token);
        expect(']');
      }
      return type;
    };
    const type = readType(0);
    const whole = { start: 0, end: text.length };
    if (token.type !== tokTypes.eof) refuseToken(text, token, 'the end of the type');
    if (partsOf(limited(type, whole)).includes(RANDOM) && !(mayBeStream && type === RANDOM)) {
      fail(whole, 'only a variable can be a random stream');
    }
    return type;
  });
}

/** Returns the type, or fails if it is too large. */
export function limited(type: Type, span: Span): Type {
  if (partsOf(type).length <= MOST_TYPE_PARTS) return type;
  return fail(span, `this type has more than ${MOST_TYPE_PARTS} parts, which is the limit`);
}

export function refuseDepth(span: Span): never {
  fail(span, `this is nested more than ${MOST_DEPTH} deep, which is the limit`, 'syntax');
}

function refuseToken(text: string, { start, end }: Span, expected: string): never {
  const found = start === text.length ? 'but nothing follows' : `not ${show(text.slice(start, end))}`;
  fail({ start, end }, `expected ${expected}, ${found}`, 'syntax');
}

/** Runs a parser within the limits on length and depth, and turns acorn's errors into `TextError`s. */
function parsing<Result>(text: string, action: () => Result): Result {
  const whole = { start: 0, end: text.length };
  if (text.length > MOST_CHARACTERS) {
    fail(whole, `this has more than ${MOST_CHARACTERS} characters, which is the limit`, 'syntax');
  }
  try {
    return action();
  } catch (error) {
    if (error instanceof RangeError) refuseDepth(whole);
    if (!(error instanceof SyntaxError)) throw error;
    if (error.message.includes('stack space')) refuseDepth(whole);
    const start = Math.min((error as SyntaxError & { pos: number }).pos, text.length);
    const found = /^([\w$]+|.)/su.exec(text.slice(start))?.[0] ?? '';
    const reason = error.message
      .replace(/ \(\d+:\d+\)$/, '')
      .replace(/^Unexpected token$/, () =>
        found === '' ? 'Something is missing at the end' : `Unexpected ${show(found)}`,
      );
    return fail({ start, end: start + found.length }, reason[0].toLowerCase() + reason.slice(1), 'syntax');
  }
}

/** The name of the member in `owner.name` or `owner['name']`. */
export function nameOf(node: MemberExpression): string {
  return keyName(node.property as Expression, node.computed);
}

/** The name that a key stands for. It must be an identifier or a string literal, so that it is known before the run. */
export function keyName(key: Expression, isComputed: boolean): string {
  if (key.type === 'Identifier' && !isComputed) return key.name;
  return key.type === 'Literal' && typeof key.value === 'string' ? key.value : fail(key, 'expected a name', 'syntax');
}

/** Fails with a message that names a construct of JavaScript which the language lacks. */
export function refuseSyntax(node: AnyNode): never {
  const what = node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  fail(node, `the language of diagrams has no ${what}`, 'syntax');
}

export function refuseOperator(node: Span & { operator: string }): never {
  fail(node, `the language of diagrams has no operator ${node.operator}`, 'syntax');
}
