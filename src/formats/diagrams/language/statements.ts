// Checks and translates the statements of an action or an output. The only loop is over a list, so the code always
// ends.
import type { AnyNode, AssignmentExpression, CallExpression, ForOfStatement, Statement } from 'acorn';
import { show } from '../../../core/errors.js';
import { translateCall } from './calls.js';
import type { Translator } from './expressions.js';
import { fail, refuseOperator, refuseSyntax } from './parse.js';
import { copied, type Value } from './scope.js';
import { block, lines } from './spelling.js';
import { NUMBER, spellType, STRING, type Type } from './types.js';

/** The names that the surrounding code uses. A user's constant with such a name gets an underscore appended. */
const TAKEN =
  /^(s|out|inputs|elapsed|message|left|must|keepsSchedule|KEEP_SCHEDULE|Math|portableMath|Number|NaN|undefined|globalThis)_*$/;

/** Translates a block. Its constants go out of scope at its end, and each must have been used. */
export function translateStatements(translator: Translator, statements: readonly Statement[]): string {
  const declared: AnyNode[] = [];
  const texts = statements.map((statement) =>
    translator.nested(statement, () => translateStatement(translator, statement, declared)),
  );
  for (const name of declared) if (!forget(translator, name)) fail(name, 'this constant is never used');
  return lines(...texts);
}

/** The code that runs `body` once for each item of a list. Without a `name` for the item, it just counts. */
export function loop(name: string | undefined, list: string, body: string): string {
  const head = name === undefined ? `let left = ${list}.length; left > 0; left--` : `const ${name} of ${list}`;
  return `for (${head}) ${block(body)}`;
}

function translateStatement(translator: Translator, node: Statement, declared: AnyNode[]): string {
  switch (node.type) {
    case 'EmptyStatement':
      return '';
    case 'ExpressionStatement':
      return `${translateEffect(translator, node.expression)};`;
    case 'VariableDeclaration': {
      if (node.kind !== 'const') fail(node, 'write const; what changes is a variable of the model', 'syntax');
      const texts = node.declarations.map(({ id, init }) => {
        const { text, type } = translator.value(init as AnyNode);
        declared.push(id);
        return `const ${declare(translator, id, type)} = ${text};`;
      });
      return lines(...texts);
    }
    case 'IfStatement': {
      const first = `if (${translator.condition(node.test)}) ${block(translateBody(translator, node.consequent))}`;
      if (!node.alternate) return first;
      const rest = translateBody(translator, node.alternate);
      return `${first} else ${node.alternate.type === 'IfStatement' ? rest : block(rest)}`;
    }
    case 'ForOfStatement':
      return translateLoop(translator, node);
    default:
      return refuseSyntax(node);
  }
}

function translateBody(translator: Translator, node: Statement): string {
  return translateStatements(translator, node.type === 'BlockStatement' ? node.body : [node]);
}

function translateLoop(translator: Translator, node: ForOfStatement): string {
  const { left, right } = node;
  if (node.await || left.type !== 'VariableDeclaration' || left.kind !== 'const') {
    fail(left, 'a loop is written for (const item of list)', 'syntax');
  }
  const { text, type } = translator.read(right);
  if (type.kind !== 'list') fail(right, `expected a list, not ${spellType(type)}`);
  const [{ id }] = left.declarations;
  const name = declare(translator, id, type.item);
  const changesBefore = translator.changed.length;
  const body = translateBody(translator, node.body);
  // If the body changes the list, the loop runs over a copy.
  const list = translator.changed.includes(text, changesBefore) ? copied(text, type).text : text;
  return loop(forget(translator, id) ? name : undefined, list, body);
}

/** Brings a constant into scope, and returns its name in the code. */
function declare(translator: Translator, id: AnyNode, type: Type): string {
  if (id.type !== 'Identifier') refuseSyntax(id);
  if (translator.find(id.name) !== undefined) fail(id, `the name ${show(id.name)} is taken`);
  const text = TAKEN.test(id.name) ? `${id.name}_` : id.name;
  translator.locals.set(id.name, { text, type, needs: `const ${id.name}` });
  return text;
}

/** Takes a constant out of scope, and returns whether it was used. */
function forget({ locals, needs }: Translator, id: AnyNode): boolean {
  return id.type === 'Identifier' && locals.delete(id.name) && needs.delete(`const ${id.name}`);
}

/** Translates an expression that stands as a statement. It must assign, send a message or change a list. */
function translateEffect(translator: Translator, node: AnyNode): string {
  if (node.type === 'AssignmentExpression') return translateAssignment(translator, node);
  if (node.type === 'UpdateExpression') {
    const { text, type } = variableOf(translator, node.argument);
    return type === NUMBER ? text + node.operator : fail(node.argument, `expected number, not ${spellType(type)}`);
  }
  if (node.type === 'CallExpression') {
    const sent = translateSending(translator, node);
    if (sent !== undefined) return sent;
  }
  const changesBefore = translator.changed.length;
  const { text } = node.type === 'CallExpression' ? translateCall(translator, node, false) : translator.read(node);
  if (node.type === 'CallExpression' && translator.changed.length > changesBefore) return text;
  return fail(node, `this does nothing${translator.scope.outputs ? '. To send it, write out.name(message)' : ''}`);
}

/** Translates `out.port(message)`, or returns undefined for any other call. */
function translateSending(translator: Translator, node: CallExpression): string | undefined {
  const { callee } = node;
  if (callee.type !== 'MemberExpression' || !translator.isBuiltIn(callee.object, 'out')) return undefined;
  const { text, type } = translator.choose(callee, translator.scope.outputs, 'output');
  if (node.arguments.length !== 1) fail(node, `this takes 1 message, not ${node.arguments.length}`);
  return `${text}(${translator.value(node.arguments[0], type).text})`;
}

function translateAssignment(translator: Translator, node: AssignmentExpression): string {
  const { operator } = node;
  if (!['=', '+=', '-=', '*=', '/=', '%='].includes(operator)) refuseOperator(node);
  const { text, type } = variableOf(translator, node.left);
  if (operator !== '=' && type !== NUMBER && !(operator === '+=' && type === STRING)) {
    fail(node.left, `${operator} is not for ${spellType(type)}`);
  }
  const value = translator.owned(node.right, type);
  return operator === '=' && value === text ? fail(node, 'this does nothing') : `${text} ${operator} ${value}`;
}

/** Translates the target of an assignment. */
function variableOf(translator: Translator, node: AnyNode): Value {
  const target = translator.read(node);
  if (translator.scope.effects !== 'changes') fail(node, 'only an action may change a variable');
  if (target.isVariable !== true) fail(node, 'only a variable can change, and only as a whole');
  return target.type.kind === 'RandomStream' ? fail(node, 'a random stream cannot be replaced') : target;
}
