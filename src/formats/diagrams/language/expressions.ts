// Type-checks an expression of the diagram language, a small subset of TypeScript, and translates it to code in the
// same recursive pass over acorn's syntax tree.
//
// The code is written anew from the tree, and every construct that is not handled here is refused. So no text of the
// user's passes through as code, and a diagram can reach nothing but its own scope. Lists and records behave as values:
// records cannot be changed, and a list is copied wherever two variables or messages could otherwise share it.
import type { AnyNode, BinaryExpression, MemberExpression } from 'acorn';
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { translateCall, type CallContext } from './calls.js';
import { translateList, translateRecord } from './literals.js';
import { fail, MOST_DEPTH, nameOf, refuseDepth, refuseOperator, refuseSyntax, type Span } from './parse.js';
import { copied, type Binding, type Bindings, type Scope, type Value } from './scope.js';
import { member, quoted } from './spelling.js';
import { BOOLEAN, fits, isPrimitive, listOf, NUMBER, spellType, STRING, type Type } from './types.js';

const constants = (owner: string, names: string[]): Bindings =>
  new Map(names.map((name) => [name, { text: owner + name, type: NUMBER }]));
const GLOBALS = constants('', ['Infinity']);
const MATH_CONSTANTS = constants('Math.', ['PI', 'E']);
/** What to say about a built-in name that is used where it does not apply. */
const ADVICE_BY_NAME = new Map([
  ['message', 'is only for an external arrow with a port, a transfer, or the service of a server'],
  ['elapsed', 'is only for external and confluent arrows'],
  ['inputs', 'is only for external and confluent arrows, as inputs.name'],
  ['out', 'is only for the output of an internal arrow, as out.name(message)'],
  ['phase', 'is known from where the arrow starts'],
  ['Math', 'needs a member, such as Math.min(a, b)'],
]);

/**
 * Translates the expressions of one text, and notes what their code needs. It throws a `TextError` at the first
 * mistake.
 */
export class Translator implements CallContext {
  /** The names that the code uses, and that the code around it must provide, such as `s` or `elapsed`. */
  readonly needs = new Set<string>();
  /** The constants and loop variables that are in scope. */
  readonly locals = new Map<string, Binding>();
  /** The code of each list variable that the text has changed so far, in order. */
  readonly changed: string[] = [];
  private depth = 0;
  /** Counts the reads of anything that is not a constant. An expression that leaves the count unchanged is constant. */
  private reads = 0;

  constructor(readonly scope: Scope) {}

  /**
   * Translates a value that will be kept or passed on, and checks it against `wanted`. A list that could change later
   * is copied.
   */
  value(node: AnyNode, wanted?: Type): Value {
    const value = this.read(node, wanted);
    const { type, text } = value;
    if (type.kind === 'RandomStream') fail(node, 'a random stream is for drawing, as in rng.uniform(0, 1)');
    if (wanted !== undefined && !fits(type, wanted)) {
      fail(node, `expected ${spellType(wanted)}, not ${spellType(type)}`);
    }
    return type.kind === 'list' && (value.isVariable || value.isBag) ? copied(text, type) : value;
  }

  /**
   * Translates the new value of a variable. A list is copied unless it is new, since the variable may change it in
   * place.
   */
  owned(node: AnyNode, wanted: Type): string {
    const { text, isFresh } = this.value(node, wanted);
    return wanted.kind === 'list' && isFresh !== true ? copied(text, wanted).text : text;
  }

  /** Translates a boolean that is tested. A constant is refused. */
  condition(node: AnyNode): string {
    const readsBefore = this.reads;
    const { text } = this.value(node, BOOLEAN);
    return this.reads === readsBefore ? fail(node, 'this condition never changes, so leave it out') : text;
  }

  /**
   * Translates a value that is only inspected, and so is not copied. `wanted` is not checked, and only gives literals a
   * type.
   */
  read(node: AnyNode, wanted?: Type): Value {
    return this.nested(node, () => this.translate(node, wanted));
  }

  /** Runs an action one level deeper, and enforces the limit on nesting. */
  nested<Result>(span: Span, action: () => Result): Result {
    if (++this.depth > MOST_DEPTH) refuseDepth(span);
    const result = action();
    this.depth--;
    return result;
  }

  /** Wraps the code for a list item that may be missing, so that it throws at run time in that case. */
  required(text: string, type: Type): Value {
    this.needs.add('must');
    return { text: `must(${text})`, type };
  }

  /**
   * Returns the name of the math functions that give the same results on every engine, and notes that they are needed.
   */
  portableMath(): string {
    this.needs.add('portableMath');
    return 'portableMath';
  }

  find(name: string): Binding | undefined {
    const { given, members } = this.scope;
    return this.locals.get(name) ?? given?.get(name) ?? members?.get(name) ?? GLOBALS.get(name);
  }

  /** Whether the node is the built-in `Math`, `inputs` or `out`, and not something of the user's with that name. */
  isBuiltIn(node: AnyNode, name: 'Math' | 'inputs' | 'out'): boolean {
    if (node.type !== 'Identifier' || node.name !== name || this.locals.has(name)) return false;
    if (name === 'Math') return this.find(name) === undefined;
    return this.scope[name === 'out' ? 'outputs' : name] !== undefined;
  }

  /**
   * Looks up the member of `bindings` that `owner.name` or `owner['name']` asks for. `subject` names its sort in an
   * error.
   */
  choose(node: MemberExpression, bindings: Bindings | undefined, subject: string): Value {
    const name = nameOf(node);
    const reason = (): string => `there is no ${subject} ${show(name)}. ${hint(name, bindings?.keys() ?? [])}`;
    return this.use(bindings?.get(name) ?? fail(node.property, reason(), 'unknown-name'), node);
  }

  private use({ text, type, needs, isVariable }: Binding, span: Span): Value {
    if (needs !== undefined) {
      this.needs.add(needs);
      this.reads++;
    }
    return { text, isVariable, type: type ?? fail(span, 'its declaration has a mistake', 'follows') };
  }

  private translate(node: AnyNode, wanted: Type | undefined): Value {
    switch (node.type) {
      case 'ParenthesizedExpression':
        return this.read(node.expression, wanted);
      case 'Literal':
        if (typeof node.value === 'string') return { text: quoted(node.value), type: STRING };
        if (typeof node.value === 'number') return { text: String(node.value), type: NUMBER };
        if (typeof node.value === 'boolean') return { text: String(node.value), type: BOOLEAN };
        return fail(node, 'a literal is a number, a string, true or false', 'syntax');
      case 'Identifier':
        return this.use(this.find(node.name) ?? this.refuseName(node, node.name), node);
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
        return translateCall(this, node);
      case 'ArrayExpression':
        return translateList(this.value.bind(this), node, wanted);
      case 'ObjectExpression':
        return translateRecord(this.value.bind(this), node, wanted);
      case 'UnaryExpression': {
        if (node.operator !== '!' && node.operator !== '-') return refuseOperator(node);
        const type = node.operator === '!' ? BOOLEAN : NUMBER;
        return { text: `(${node.operator}${this.value(node.argument, type).text})`, type };
      }
      case 'BinaryExpression':
        return this.binary(node);
      case 'LogicalExpression':
        if (node.operator === '??') return refuseOperator(node);
        return { text: `(${this.condition(node.left)} ${node.operator} ${this.condition(node.right)})`, type: BOOLEAN };
      case 'ConditionalExpression': {
        const test = this.condition(node.test);
        const first = this.value(node.consequent, wanted);
        const type = wanted ?? first.type;
        return { text: `(${test} ? ${first.text} : ${this.value(node.alternate, type).text})`, type };
      }
      case 'AssignmentExpression':
      case 'UpdateExpression':
        return fail(node, 'an assignment is a statement of an action. To compare, write ===', 'syntax');
      default:
        return refuseSyntax(node);
    }
  }

  private member(node: MemberExpression): Value {
    const { object, property } = node;
    if (object.type === 'ThisExpression') return this.choose(node, this.scope.members, 'variable or parameter');
    if (this.isBuiltIn(object, 'Math')) return this.choose(node, MATH_CONSTANTS, 'constant');
    if (this.isBuiltIn(object, 'inputs')) {
      const { text, type } = this.choose(node, this.scope.inputs, 'input');
      this.needs.add(text);
      return { text, type: listOf(type), isBag: true };
    }
    const { text, type, isBag } = this.read(object);
    if (type.kind === 'list' && node.computed) {
      const index = this.value(property, NUMBER).text;
      return this.required(`${isBag ? copied(text, type).text : text}[${index}]`, type.item);
    }
    const fields = type.kind === 'record' ? type.fields : new Map<string, Type>();
    const name = nameOf(node);
    if (name === 'length' && (type.kind === 'list' || type === STRING)) return { text: `${text}.length`, type: NUMBER };
    const reason = (): string =>
      `${spellType(type)} has no field ${show(name)}${fields.size === 0 ? '' : `. ${hint(name, fields.keys())}`}`;
    return { text: member(text, name), type: fields.get(name) ?? fail(property, reason(), 'unknown-name') };
  }

  private binary(node: BinaryExpression): Value {
    const { operator } = node;
    const readsBefore = this.reads;
    if (operator === '==' || operator === '!=') fail(node, `write ${operator}= in place of ${operator}`, 'syntax');
    const isEquality = operator === '===' || operator === '!==';
    const isOrder = ['<', '<=', '>', '>='].includes(operator);
    if (!isEquality && !isOrder && !['+', '-', '*', '/', '%', '**'].includes(operator)) refuseOperator(node);
    const left = this.value(node.left, isEquality || isOrder || operator === '+' ? undefined : NUMBER);
    if (!isPrimitive(left.type) || (left.type === BOOLEAN && !isEquality)) {
      fail(node.left, `${operator} is not for ${spellType(left.type)}`);
    }
    const right = this.value(node.right, operator === '+' ? undefined : left.type);
    if (right.type !== NUMBER && right.type !== STRING && operator === '+') {
      fail(node.right, `+ is not for ${spellType(right.type)}`);
    }
    if (operator === '**') return { text: `${this.portableMath()}.pow(${left.text}, ${right.text})`, type: NUMBER };
    if (!isEquality && !isOrder) {
      return { text: `(${left.text} ${operator} ${right.text})`, type: right.type === STRING ? STRING : left.type };
    }
    if (this.reads === readsBefore) fail(node, 'this compares two constants');
    // A comparison with `true` or `false` is simplified away. TypeScript narrows a boolean that has been tested or set,
    // and would refuse such a comparison in the generated code.
    if (right.text === 'true' || right.text === 'false') {
      return { text: (right.text === 'true') === (operator === '===') ? left.text : `(!${left.text})`, type: BOOLEAN };
    }
    return { text: `(${isEquality ? this.widened(left.text) : left.text} ${operator} ${right.text})`, type: BOOLEAN };
  }

  /**
   * TypeScript assumes that a length that has been tested stays the same, even after a `push`, and would refuse a
   * comparison with another number. Wrapping the length in `Number` prevents that.
   */
  private widened(text: string): string {
    const { testedLengths } = this.scope;
    const isStale = testedLengths?.has(text) === true && this.changed.some((list) => `${list}.length` === text);
    if (text.endsWith('.length')) testedLengths?.add(text);
    return isStale ? `Number(${text})` : text;
  }

  private refuseName(span: Span, name: string): never {
    const { given = [], members = [] } = this.scope;
    const known = [...this.locals, ...given, ...members].map(([other]) => other);
    const advice = ADVICE_BY_NAME.get(name);
    const reason = advice ? `${name} ${advice}` : `${show(name)} is not known here. ${hint(name, known)}`;
    fail(span, reason, 'unknown-name');
  }
}
