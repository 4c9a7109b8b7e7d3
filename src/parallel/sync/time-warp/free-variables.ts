// A rollback cannot restore the variables that a closure has captured, and no reflection shows them. So a function in a
// state is judged by its text: by its free variables, which are the names that it uses and does not declare.
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import { isProxy } from '../../../core/copying/graph/properties.js';
import { attempt } from '../../../core/errors.js';
import type { Capture } from '../../../core/kernel/undo/options.js';

type Node = Acorn.AnyNode;
type Scope = ReadonlySet<string>;

/** Methods that change an array or an iterator. A `set` or an `add` may just as well be a cache's, or a vector's. */
const MUTATORS = /^(push|pop|shift|unshift|splice|next)$/;
/** These, and the built-in classes and namespaces, hold nothing that a model changes. */
const CONSTANTS = /^(undefined|arguments|console|isNaN|isFinite|parseInt|parseFloat|structuredClone)$/;
/** Properties of a node that hold a name which is no variable, unless the node is `computed`. */
const NAME_KEYS = ['property', 'key', 'label', 'meta'];

const byFunction = new WeakMap<object, Capture>();
const byText = new Map<string, Capture>();

/** Judges a function, a proxy, or the prototype of an instance. When in doubt, it answers `reads`. */
export function captureOf(code: object): Capture {
  if (typeof code !== 'function') return isProxy(code) || changesVariables(code) ? 'reads' : 'none';
  const capture = judgeFunction(code);
  // A function's own properties are variables too. A class in a state is most often only compared with.
  if (capture === 'none') return Object.keys(code).length > 0 ? 'reads' : 'none';
  return isClass(code) ? 'reads' : capture;
}

/** Nearly every class reads other classes and constants, so only one that changes a variable is suspect. */
function changesVariables(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype) return false;
  const { constructor } = prototype;
  const isSuspect = typeof constructor === 'function' && judgeFunction(constructor) === 'changes';
  return isSuspect || changesVariables(Object.getPrototypeOf(prototype) as object | null);
}

function isClass(code: object): boolean {
  return Function.prototype.toString.call(code).startsWith('class');
}

function judgeFunction(code: object & { readonly name: string }): Capture {
  let capture = byFunction.get(code);
  if (capture === undefined) {
    const text = Function.prototype.toString.call(code);
    if (/\{\s*\[native code\]\s*\}$/.test(text)) capture = code.name.startsWith('bound ') ? 'reads' : 'none';
    else byText.set(text, (capture = byText.get(text) ?? judgeText(text)));
    byFunction.set(code, capture);
  }
  return capture;
}

function judgeText(text: string): Capture {
  // The text of a method or an accessor is an expression only inside an object.
  const tree = parse(`(${text})`) ?? parse(`({${text}})`);
  if (tree === undefined) return 'reads';
  const found = { reads: false, changes: false };
  const visit = (node: Node, scope: Scope): void => {
    found.reads ||= isFreeName(node, scope) || (node.type === 'ThisExpression' && !scope.has('this'));
    // What a callback writes to the model's `s` is in the state.
    found.changes ||= targetsOf(node).some((target) => isFreeName(rootOf(target), new Set([...scope, 's'])));
    const declared = namesDeclaredBy(node);
    const inner = declared.length === 0 ? scope : new Set([...scope, ...declared]);
    for (const child of childrenOf(node)) visit(child, inner);
  };
  visit(tree, new Set());
  return found.changes ? 'changes' : found.reads ? 'reads' : 'none';
}

/** The parser is loaded only now, since few states hold a function. */
function parse(source: string): Node | undefined {
  const acorn = createRequire(import.meta.url)('acorn') as typeof Acorn;
  const options = { ecmaVersion: 'latest', allowSuperOutsideMethod: true, checkPrivateFields: false } as const;
  return attempt(() => acorn.parse(source, options));
}

function isFreeName(node: Node, scope: Scope): boolean {
  if (node.type !== 'Identifier' || scope.has(node.name)) return false;
  return !CONSTANTS.test(node.name) && !(/^[A-Z]/.test(node.name) && node.name in globalThis);
}

function isFunction(node: Node): node is Node & Acorn.Function {
  return node.type.includes('Function');
}

function childrenOf(node: Node): Node[] {
  const isComputed = 'computed' in node && node.computed;
  return Object.entries(node)
    .flatMap(([key, value]: [string, unknown]) => (isComputed || !NAME_KEYS.includes(key) ? value : []))
    .filter((value): value is Node => typeof (value as Partial<Node> | null)?.type === 'string');
}

/** The names whose scope is the node. Only an arrow function takes `this` from around it. */
function namesDeclaredBy(node: Node): string[] {
  const patterns = childrenOf(node).flatMap((child): Node[] => {
    if (child.type === 'VariableDeclaration') return child.declarations.map(({ id }) => id);
    return (child.type === 'FunctionDeclaration' || child.type === 'ClassDeclaration') && child.id ? [child.id] : [];
  });
  if (node.type === 'CatchClause' && node.param) patterns.push(node.param);
  if (isFunction(node)) patterns.push(...node.params, ...hoistedIn(node.body));
  const names = patterns.flatMap(leavesOf).flatMap((leaf) => (leaf.type === 'Identifier' ? leaf.name : []));
  return isFunction(node) && node.type !== 'ArrowFunctionExpression' ? [...names, 'this'] : names;
}

/** The patterns of `var`, which belong to the whole function. */
function hoistedIn(node: Node): Node[] {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') return node.declarations.map(({ id }) => id);
  return isFunction(node) ? [] : childrenOf(node).flatMap(hoistedIn);
}

/** The places that a destructuring pattern assigns to. */
function leavesOf(pattern: Node): Node[] {
  if (pattern.type === 'AssignmentPattern') return leavesOf(pattern.left);
  if (pattern.type === 'Property') return leavesOf(pattern.value);
  const isCompound = ['ArrayPattern', 'ObjectPattern', 'RestElement'].includes(pattern.type);
  return isCompound ? childrenOf(pattern).flatMap(leavesOf) : [pattern];
}

/** The places that the node itself assigns to or mutates. */
function targetsOf(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') {
    // Filling in `cache[key]` need not change any result.
    return node.operator.match(/^(\?\?|\|\|)?=$/) && 'computed' in node.left && node.left.computed
      ? []
      : leavesOf(node.left);
  }
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete')) {
    return [node.argument];
  }
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  const { object, property, computed } = node.callee;
  return !computed && property.type === 'Identifier' && MUTATORS.test(property.name) ? [object] : [];
}

/** The `a` of `a.b[c]`. */
function rootOf(node: Node): Node {
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}
