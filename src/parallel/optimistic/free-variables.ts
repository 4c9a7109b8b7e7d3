// A rollback cannot restore the variables that a closure has captured, and no reflection shows them. So a function in a
// state is judged by its text: by its free variables, which are the names that it uses and does not declare.
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import type { Capture } from '../../kernel/history/options.js';

type Node = Acorn.AnyNode;
type Scope = ReadonlySet<string>;

/** Methods that change an array, a Map, a Set or an iterator. */
const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear|next)$/;
/** These, and the built-in classes and namespaces, hold nothing that a model changes. */
const CONSTANTS = /^(undefined|arguments|console|isNaN|isFinite|parseInt|parseFloat|structuredClone)$/;
/** Properties of a node that hold a name which is no variable, unless the node is `computed`. */
const NAME_KEYS = ['property', 'key', 'label', 'meta'];

const byFunction = new WeakMap<object, Capture>();
const byText = new Map<string, Capture>();

/** For a function or a proxy. In doubt, it `reads`. */
export function captureOf(code: object): Capture {
  if (typeof code !== 'function') return 'reads';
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
    const isFree = (used: Node): boolean => isFreeName(used, scope);
    found.reads ||= isFree(node) || (node.type === 'ThisExpression' && !scope.has('this'));
    found.changes ||= targetsOf(node).map(rootOf).some(isFree);
    const inner = isFunction(node) ? new Set([...scope, ...namesDeclaredIn(node)]) : scope;
    for (const child of childrenOf(node)) visit(child, inner);
  };
  visit(tree, new Set());
  // A class in a state is most often only compared with.
  return found.changes && !text.startsWith('class') ? 'changes' : found.reads ? 'reads' : 'none';
}

/** The parser is loaded only now, since few states hold a function. */
function parse(source: string): Node | undefined {
  const acorn = createRequire(import.meta.url)('acorn') as typeof Acorn;
  try {
    return acorn.parse(source, { ecmaVersion: 'latest', allowSuperOutsideMethod: true, checkPrivateFields: false });
  } catch {
    return undefined;
  }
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

/** Its parameters, and what its body declares in any block. Only an arrow function takes `this` from around it. */
function namesDeclaredIn(declaration: Node & Acorn.Function): string[] {
  const patterns: Node[] = [...declaration.params];
  const collect = (node: Node): void => {
    if (node.type === 'VariableDeclarator') patterns.push(node.id);
    if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id) patterns.push(node.id);
    if (node.type === 'CatchClause' && node.param) patterns.push(node.param);
    if (!isFunction(node)) childrenOf(node).forEach(collect);
  };
  collect(declaration.body);
  const names = patterns.flatMap(leavesOf).flatMap((leaf) => (leaf.type === 'Identifier' ? leaf.name : []));
  return declaration.type === 'ArrowFunctionExpression' ? names : [...names, 'this'];
}

/** The places that a destructuring pattern assigns to. */
function leavesOf(pattern: Node): Node[] {
  if (pattern.type === 'AssignmentPattern') return leavesOf(pattern.left);
  if (pattern.type === 'Property') return leavesOf(pattern.value);
  const isCompound = ['ArrayPattern', 'ObjectPattern', 'RestElement'].includes(pattern.type);
  return isCompound ? childrenOf(pattern).flatMap(leavesOf) : [pattern];
}

/** What the node itself changes. */
function targetsOf(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') return leavesOf(node.left);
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
