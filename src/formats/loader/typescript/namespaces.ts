// Enums and namespaces become functions that fill an object, as with `tsc`.
import type { Edits } from './edits.js';
import type { Binding, Scope, Scopes } from './scopes.js';
import { nameOf, partsOf, type Node } from './syntax-tree.js';

type Container = NonNullable<Scope['container']>;

const MAY_BE_CONSTANT = /Literal$|^Identifier$|^(Binary|Member|Parenthesized)Expression$/;

/** Rewrites all from `start`, where any `export` stands, up to the opening brace. Returns the code to follow the closing one. */
export function openContainer(node: Node, start: number, scopes: Scopes, edits: Edits): string {
  let [opening, closing] = ['', ''];
  const names = partsOf(node.id).map(({ name }) => name);
  for (const [depth, block] of (scopes.blocks.get(node) as Scope[]).entries()) {
    const [name, outer, { binding, object }] = [names[depth], block.parent as Scope, block.container as Container];
    const isExported = depth > 0 || start < node.start;
    if (firstValueIn(outer, binding) === node) {
      opening += outer === scopes.top ? `${isExported ? 'export ' : ''}var ${name}; ` : `let ${name}; `;
    }
    const home = isExported && outer.container !== undefined ? `${outer.container.object}.${name}` : undefined;
    opening += `;((${object}) => {`;
    closing = `})(${home === undefined ? `${name} ||= {}` : `${name} = ${home} ||= {}`});${closing}`;
  }
  edits.replace(start, node.body.start + 1, opening);
  return closing;
}

function firstValueIn(scope: Scope, { declarations }: Binding): Node | undefined {
  const values = declarations.filter(
    (each) => each.isValue && each.scope === scope && !each.node.type.includes('Import'),
  );
  return (values.find(({ node }) => node.type === 'FunctionDeclaration') ?? values[0]).node;
}

/**
 * Translates the members of an enum. A value also maps back to its name, unless `tsc` can see that it is a string, as
 * it cannot in `'a' as any`.
 */
export function lowerMembers(node: Node, scopes: Scopes, edits: Edits, visit: (initializer: Node) => void): void {
  const { object } = (scopes.blocks.get(node) as Scope[])[0].container as Container;
  const value = scopes.freshName('value');
  edits.insert(node.body.start + 1, `let ${value} = -1;`);
  for (const { id, initializer, end } of node.body.members) {
    const name = JSON.stringify(nameOf(id));
    edits.replaceNode(id, initializer ? value : `${value}++`);
    if (initializer) visit(initializer);
    const guard = MAY_BE_CONSTANT.test(initializer?.type ?? '') ? `if (typeof ${value} !== 'string') ` : '';
    edits.insert(end, `; ${object}[${name}] = ${value}; ${guard}${object}[${value}] = ${name};`);
    const next = edits.skip(end);
    if (edits.code[next] === ',') edits.replace(next, next + 1);
  }
}

/**
 * Translates the `export` of a variable, a function or a class in a namespace. The names of variables are rewritten
 * later, along with all references.
 */
export function lowerExport(statement: Node, object: string, edits: Edits, visit: (node: Node) => void): void {
  const declaration = statement.declaration as Node;
  if (declaration.type === 'VariableDeclaration') {
    const { declarations } = declaration;
    edits.replace(statement.start, declarations[0].start, 'void (');
    declarations.forEach(visit);
    edits.insert(declarations[declarations.length - 1].end, ');');
  } else {
    edits.replace(statement.start, declaration.start);
    visit(declaration);
    edits.insert(declaration.end, ` ${object}.${declaration.id.name} = ${declaration.id.name};`);
  }
}
