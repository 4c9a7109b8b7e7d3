// `tsc` writes the value of a member of a `const enum` wherever it is used. So it can be used before its declaration, or with
// only an ambient one, and using it imports nothing.
import type { Meaning, Meanings } from './meanings.js';
import { Binding, type Reference, type Scope } from './scopes.js';
import type { Node } from './syntax-tree.js';

type Constant = number | string | undefined;

/** A limit on recursion, which only a declaration that refers to itself reaches. */
const DEEPEST = 100;
const OPERATIONS: Record<string, ((a: number, b: number) => number) | undefined> = {
  // It joins strings too.
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

/**
 * If the reference leads to a member of a `const enum`, returns the expression to replace and the code for its value.
 */
export function inlineMember(
  { identifier, scope, accesses }: Reference,
  meanings: Meanings,
): [expression: Node, code: string] | undefined {
  if (accesses.length === 0) return undefined;
  let meaning = meanings.ofName(identifier.name, scope);
  for (const access of accesses) {
    const isConstEnum = meaning instanceof Binding && meaning.declarations.some(({ node }) => node.const === true);
    const name = propertyOf(access);
    if (name === undefined || typeof meaning === 'string') return undefined;
    meaning = meanings.ofMember(meaning, name);
    const value = isConstEnum ? valueOf(meaning, meanings, 0) : undefined;
    if (value === undefined) continue;
    return [access, `(${typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : value})`];
  }
  return undefined;
}

function propertyOf({ computed, property }: Node): string | undefined {
  if (computed !== true) return property.name;
  return property.type === 'StringLiteral' ? (property.value as string) : undefined;
}

function valueOf(meaning: Meaning, meanings: Meanings, depth: number): Constant {
  if (!(meaning instanceof Binding) || depth > DEEPEST) return undefined;
  const { node, scope } = meaning.declarations.find(({ isValue }) => isValue) ?? meaning.declarations[0];
  if (node.type !== 'TSEnumMember') return node.init ? evaluate(node.init, scope, meanings, depth) : undefined;
  const enums = scope.container?.binding.declarations.filter((each) => each.node.type === 'TSEnumDeclaration') ?? [];
  const members = enums.map((each) => each.node.body.members).find((list) => list.includes(node)) ?? [];
  const before = members.slice(0, members.indexOf(node) + 1);
  const last = before.findLastIndex(({ initializer }) => initializer !== undefined);
  const base = last < 0 ? -1 : evaluate(before[last].initializer as Node, scope, meanings, depth);
  return typeof base === 'number' && before[last] !== node ? base + (before.length - 1 - last) : base;
}

function evaluate(node: Node, scope: Scope, meanings: Meanings, depth: number): Constant {
  const inner = (part: Node): Constant => evaluate(part, scope, meanings, depth);
  const meaningOf = (name: Node): Meaning => {
    if (name.type === 'Identifier') return meanings.ofName(name.name, scope);
    return name.type === 'MemberExpression'
      ? meanings.ofMember(meaningOf(name.object), propertyOf(name) ?? '')
      : 'value';
  };
  switch (node.type) {
    case 'NumericLiteral':
    case 'StringLiteral':
      return node.value as Constant;
    case 'TemplateLiteral': {
      const parts = node.expressions.map(inner);
      if (parts.includes(undefined)) return undefined;
      return node.quasis.map(({ value }, index) => `${value.cooked}${parts[index] ?? ''}`).join('');
    }
    case 'UnaryExpression': {
      const value = inner(node.argument);
      return typeof value === 'number' ? { '+': value, '-': -value, '~': ~value }[node.operator] : undefined;
    }
    case 'BinaryExpression': {
      const [left, right] = [inner(node.left), inner(node.right)];
      if (left === undefined || right === undefined) return undefined;
      return OPERATIONS[node.operator]?.(left as number, right as number);
    }
    default:
      return valueOf(meaningOf(node), meanings, depth + 1);
  }
}
