// Checks and translates calls. Only the functions of `Math` and the methods of random streams and lists can be called.
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { fail, nameOf } from './parse.js';
import { copied, type Scope, type Value } from './scope.js';
import { BOOLEAN, isPrimitive, listOf, NUMBER, spellType, type Type } from './types.js';

/** What a call needs from the translation of the text around it. `Translator` implements and describes these. */
export interface CallContext {
  readonly scope: Scope;
  readonly changed: string[];
  value(node: AnyNode, wanted?: Type): Value;
  read(node: AnyNode): Value;
  required(text: string, type: Type): Value;
  isBuiltIn(node: AnyNode, name: 'Math'): boolean;
  portableMath(): string;
}

interface Signature {
  /** The types of the arguments. The last type repeats, up to `most` arguments. */
  readonly takes: readonly Type[];
  readonly least: number;
  readonly most: number;
  readonly gives: Type;
  /** Whether the method changes its list. */
  readonly changes?: boolean;
  /** Whether the result is undefined if the list has no such item. */
  readonly mayBeMissing?: boolean;
}

type Signatures = ReadonlyMap<string, Signature>;

const MOST_ARGUMENTS = 100;

function signatures(names: string, least: number, most: number, more?: Partial<Signature>): [string, Signature][] {
  return names.split(' ').map((name) => [name, { takes: [NUMBER], least, most, gives: NUMBER, ...more }]);
}

const MATH: Signatures = new Map([
  ...signatures('min max hypot', 1, MOST_ARGUMENTS),
  ...signatures('abs sign floor ceil round trunc sqrt exp log log2 log10 sin cos tan asin acos atan', 1, 1),
  ...signatures('pow atan2', 2, 2),
]);

/**
 * These functions give the same results on every engine. The others in `MATH` are replaced by their portable versions.
 */
const EXACT = new Set('min max abs sign floor ceil round trunc sqrt'.split(' '));

const DRAWS: Signatures = new Map([
  ...signatures('next', 0, 0),
  ...signatures('uniform normal', 0, 2),
  ...signatures('exponential poisson geometric', 1, 1),
  ...signatures('integer logNormal weibull gamma beta binomial', 2, 2),
  ...signatures('triangular', 3, 3),
  ...signatures('bernoulli', 1, 1, { gives: BOOLEAN }),
  ...signatures('weighted pick', 1, 1, { takes: [listOf(NUMBER)] }),
]);

function methodsOf(item: Type): Signatures {
  return new Map([
    ...signatures('push unshift', 1, MOST_ARGUMENTS, { takes: [item], changes: true }),
    ...signatures('shift pop', 0, 0, { gives: item, changes: true, mayBeMissing: true }),
    ...signatures('splice', 1, MOST_ARGUMENTS, { takes: [NUMBER, NUMBER, item], gives: listOf(item), changes: true }),
    ...signatures('at', 1, 1, { gives: item, mayBeMissing: true }),
    ...signatures('slice', 0, 2, { gives: listOf(item) }),
    // These two compare by identity, which means nothing for records and lists, since those are values.
    ...(isPrimitive(item) ? signatures('includes', 1, 1, { takes: [item], gives: BOOLEAN }) : []),
    ...(isPrimitive(item) ? signatures('indexOf', 1, 1, { takes: [item] }) : []),
  ]);
}

/** `isUsed` is false for a call that is a statement, whose result may then be missing. */
export function translateCall(translator: CallContext, node: CallExpression, isUsed = true): Value {
  const { callee } = node;
  if (callee.type !== 'MemberExpression') {
    fail(callee, 'only Math, lists and random streams have functions, as in Math.min(a, b)', 'syntax');
  }
  const name = nameOf(callee);
  const call = (owner: string, signature: Signature): string =>
    `${owner}.${name}(${argumentsOf(translator, node, signature).join(', ')})`;
  if (translator.isBuiltIn(callee.object, 'Math')) {
    if (name === 'random') fail(callee, 'draw from a variable of the type RandomStream, so that runs can be repeated');
    const owner = EXACT.has(name) ? 'Math' : translator.portableMath();
    return { text: call(owner, signatureOf(callee, MATH, 'Math')), type: NUMBER };
  }
  const { text, type, isVariable, isBag } = translator.read(callee.object);
  const { effects } = translator.scope;
  if (type.kind === 'RandomStream') {
    const signature = signatureOf(callee, DRAWS, 'a random stream');
    if (effects === undefined) {
      fail(node, 'a draw changes the state, so make it in an action and keep it in a variable');
    }
    if (name !== 'pick' || node.arguments.length !== 1) return { text: call(text, signature), type: signature.gives };
    const items = translator.value(node.arguments[0]);
    if (items.type.kind !== 'list') fail(node.arguments[0], `expected a list, not ${spellType(items.type)}`);
    return { text: `${text}.pick(${items.text})`, type: items.type.item };
  }
  if (type.kind !== 'list') fail(callee.property, `${spellType(type)} has no functions`, 'unknown-name');
  const signature = signatureOf(callee, methodsOf(type.item), spellType(type));
  if (signature.changes) {
    if (effects !== 'changes') fail(node, `${name} changes the list, which only an action may do`);
    if (isVariable !== true) fail(callee.object, 'only a list that is a variable can change');
    translator.changed.push(text);
  }
  const written = call(isBag && name !== 'at' ? copied(text, type).text : text, signature);
  if (signature.mayBeMissing && isUsed) return translator.required(written, signature.gives);
  return { text: written, type: signature.gives, isFresh: true };
}

function signatureOf(callee: MemberExpression, known: Signatures, owner: string): Signature {
  const name = nameOf(callee);
  const reason = (): string => `${owner} has no function ${show(name)}. ${hint(name, known.keys())}`;
  return known.get(name) ?? fail(callee.property, reason(), 'unknown-name');
}

function argumentsOf(translator: CallContext, node: CallExpression, { takes, least, most }: Signature): string[] {
  const { length } = node.arguments;
  if (length < least || length > most) {
    const count = least === most ? least : `${least} to ${most}`;
    fail(node, `this takes ${count} argument${most === 1 ? '' : 's'}, not ${length}`);
  }
  return node.arguments.map((each, index) => translator.value(each, takes[Math.min(index, takes.length - 1)]).text);
}
