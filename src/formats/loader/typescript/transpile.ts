// Translates a TypeScript file into JavaScript that does what the output of `tsc` does, or refuses it and names the
// place. Types are overwritten with spaces, and the few constructs that make code (enums, namespaces, parameter
// properties) are rewritten within their own lines. So every line keeps its number, and stack traces need no source
// map.
import { ClassLowering } from './classes.js';
import { Edits } from './edits.js';
import { analyse } from './meanings.js';
import { ModuleLowering } from './modules.js';
import { lowerExport, lowerMembers, openContainer } from './namespaces.js';
import type { Scope, Scopes } from './scopes.js';
import { childrenOf, isAnnotation, isTypeOnly, refuse, type Node } from './syntax-tree.js';
import { settingsOf, type Settings } from './tsconfig.js';

export interface Translation {
  readonly code: string;
  /**
   * The specifiers of modules that the translation looked into. They are needed even if the code does not import them.
   */
  readonly consulted: readonly string[];
}

/** Without its semicolon, such a statement could run on into the next line once a type has gone. */
const ENDS_IN_EXPRESSION = /^(Expression|Return|Throw)Statement$|^(VariableDeclaration|Directive)$/;

export function transpile(path: string): Translation {
  return new Transpiler(analyse(path), settingsOf(path)).translate();
}

/** Walks the syntax tree of one file, and records the edits that turn it into JavaScript. */
class Transpiler {
  private readonly edits: Edits;
  private readonly modules: ModuleLowering;
  /** The scope of the file, or of the namespace that is being translated. */
  private scope: Scope;
  /** Imports are translated last, when it is known which of them the code uses. */
  private readonly imports: [statement: Node, scope: Scope][] = [];
  private readonly loopHeads = new Set<unknown>();

  constructor(
    private readonly scopes: Scopes,
    private readonly settings: Settings,
  ) {
    this.edits = new Edits(scopes.source);
    this.modules = new ModuleLowering(scopes, this.edits, settings);
    this.scope = scopes.top;
  }

  translate(): Translation {
    const { modules } = this;
    this.scopes.source.program.body.forEach(this.visit);
    modules.lowerReferences();
    for (const [statement, scope] of this.imports) {
      if (statement.type === 'ImportDeclaration') modules.lowerImport(statement);
      else modules.lowerAlias(statement, scope);
    }
    return { code: this.edits.result(), consulted: modules.consulted };
  }

  private readonly visit = (node: Node): void => {
    const { edits } = this;
    if (isAnnotation(node)) return edits.replaceNode(node);
    this.checkSupport(node);
    if (isTypeOnly(node)) return edits.replaceNode(node, ';');
    switch (node.type) {
      case 'ImportDeclaration':
      case 'TSImportEqualsDeclaration':
        return void this.imports.push([node, this.scope]);
      case 'ExportNamedDeclaration':
      case 'ExportAllDeclaration':
      case 'ExportDefaultDeclaration':
      case 'TSExportAssignment':
        return this.visitExport(node);
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
        return this.visitContainer(node, node.start);
      case 'ClassDeclaration':
      case 'ClassExpression':
        node.body.body.forEach((member) => this.checkSupport(member));
        return new ClassLowering(node, this.scopes, edits, this.settings, this.visit).lower();
      case 'TSParameterProperty':
        edits.replace(node.start, node.parameter.start);
        return this.visit(node.parameter);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return this.visitAssertion(node);
      case 'TSTypeAssertion':
        edits.replace(node.start, edits.code.indexOf('>', node.typeAnnotation?.end) + 1, '(');
        this.visit(node.expression);
        return edits.insert(node.end, ')');
      case 'TSNonNullExpression':
        return this.visitNonNull(node);
      case 'Identifier':
        if (node.optional !== true && node.typeAnnotation === undefined) return;
        return edits.replace(node.start + edits.textOf(node).search(/[?!:]/), node.end);
      case 'ObjectPattern':
      case 'ArrayPattern':
      case 'RestElement':
        if (node.optional === true) {
          const mark = edits.code.lastIndexOf('?', node.typeAnnotation?.start ?? node.end - 1);
          edits.replace(mark, mark + 1);
        }
        break;
      case 'ArrowFunctionExpression':
        return this.visitArrow(node);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        this.loopHeads.add(node.init ?? node.left);
    }
    const self = (node.params as Node[] | undefined)?.find(({ name }) => name === 'this');
    if (self !== undefined) edits.replace(self.start, edits.skip(self.end, ','));
    for (const child of childrenOf(node)) if (child !== self) this.visit(child);
    if (ENDS_IN_EXPRESSION.test(node.type) && !this.loopHeads.has(node)) this.endStatement(node);
  };

  private checkSupport(node: Node): void {
    const { source } = this.scopes;
    if (node.decorators?.length) refuse(source, node.decorators[0], 'decorators are not supported');
    if (node.type.startsWith('JSX')) refuse(source, node, 'JSX is not supported');
    if (node.kind?.endsWith('using') === true && parseInt(process.versions.node) < 24) {
      refuse(source, node, `"using" needs Node 24 or later, and this is ${process.versions.node}`);
    }
  }

  private endStatement({ end }: Node): void {
    if (this.edits.code[end - 1] !== ';') this.edits.insert(end, ';');
  }

  private visitExport(statement: Node): void {
    const { declaration } = statement;
    const { container } = this.scope;
    if (statement.type !== 'ExportNamedDeclaration' || !declaration) {
      const rest = this.modules.lowerExport(statement);
      if (rest === undefined) return;
      this.visit(rest);
      if (!rest.type.endsWith('Declaration')) this.endStatement(statement);
    } else if (declaration.type === 'TSImportEqualsDeclaration') {
      this.modules.useExportedAlias(declaration, this.scope);
      this.imports.push([statement, this.scope]);
    } else {
      if (container === undefined) this.modules.refuseInCommonJs(statement);
      if (this.scopes.blocks.has(declaration)) this.visitContainer(declaration, statement.start);
      else if (container === undefined) this.visit(declaration);
      else lowerExport(statement, container.object, this.edits, this.visit);
    }
  }

  private visitContainer(node: Node, start: number): void {
    const { scopes, edits, scope } = this;
    const closing = openContainer(node, start, scopes, edits);
    this.scope = scopes.blocks.get(node)?.at(-1) as Scope;
    if (node.type === 'TSEnumDeclaration') lowerMembers(node, scopes, edits, this.visit);
    else node.body.body.forEach(this.visit);
    this.scope = scope;
    edits.replace(node.end - 1, node.end, closing);
  }

  /** Parentheses keep the order of evaluation: in `a + b as number * c`, the sum comes first. */
  private visitAssertion({ expression, start, end }: Node): void {
    const { edits } = this;
    const isOperation = /^(Binary|Unary)Expression$/.test(expression.type) && expression.extra?.parenthesized !== true;
    if (isOperation) edits.insert(start, '(');
    this.visit(expression);
    edits.replace(edits.skip(expression.range?.[1] ?? expression.end, ')'), end, isOperation ? ')' : '');
  }

  /** The copying of messages looks for `a.#b` in the text of a class, so `a!.#b` must not become `a .#b`. */
  private visitNonNull({ expression, end }: Node): void {
    const [privateAccess = ''] = /^\.#[\w$]+/.exec(this.edits.code.slice(end)) ?? [];
    this.visit(expression);
    this.edits.replace(end - 1, end + privateAccess.length, privateAccess);
  }

  /** No line may break after `async` or `return`, nor before `=>`, so the parentheses take the place of the types. */
  private visitArrow({ typeParameters, params, returnType, body }: Node): void {
    const { edits } = this;
    if (typeParameters) edits.replace(typeParameters.start, edits.skip(typeParameters.end) + 1, '(');
    params.forEach(this.visit);
    if (returnType) {
      const arrow = edits.code.indexOf('=>', returnType.end);
      edits.replace(edits.code.lastIndexOf(')', returnType.start), arrow - 1);
      edits.replace(arrow - 1, arrow, ')');
    }
    this.visit(body);
  }
}
