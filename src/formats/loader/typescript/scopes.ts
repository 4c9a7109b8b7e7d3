// Finds what a file declares, and which declaration each name in its code refers to. As in TypeScript, the declarations of
// one name in one scope merge, and the blocks of one namespace or enum see each other's exports.
import { childrenOf, isAnnotation, isTypeOnly, nameOf, partsOf, type Node, type SourceFile } from './syntax-tree.js';

export interface Declaration {
  readonly node: Node;
  readonly scope: Scope;
  /** Whether the declaration exists at run time. An import counts as a value until it is followed. */
  readonly isValue: boolean;
}

/** One name in one scope, with all the declarations that merge under it. */
export class Binding {
  readonly declarations: Declaration[] = [];
  /** The exports of a namespace, or the members of an enum. */
  readonly members = new Map<string, Binding>();

  constructor(readonly file: Scopes) {}

  get isValue(): boolean {
    return this.declarations.some(({ isValue }) => isValue);
  }

  /** The import or the `import a = b` that the name stands for, unless a declaration in this file hides it. */
  get alias(): Declaration | undefined {
    const values = this.declarations.filter(({ isValue }) => isValue);
    return values.every(({ node }) => node.type.includes('Import')) ? values[0] : undefined;
  }
}

/** The names that one block or function declares. */
export class Scope {
  readonly bindings = new Map<string, Binding>();

  constructor(
    readonly parent?: Scope,
    /** Whether `var` stops here. */
    readonly isFunction = false,
    /** The namespace or enum of which this is a block, and the name by which the block's code refers to its object. */
    readonly container?: { readonly binding: Binding; readonly object: string; readonly isEnum: boolean },
  ) {}

  /** Finds the value of that name. If `object` is set, the value is a property of that object and not a variable. */
  find(name: string): { binding: Binding; object?: string } | undefined {
    const local = this.bindings.get(name);
    if (local?.isValue === true) return { binding: local };
    const member = this.container?.binding.members.get(name);
    const isEnumMember = member?.declarations[0].node.type === 'TSEnumMember';
    if (member?.isValue === true && isEnumMember === this.container?.isEnum) {
      return { binding: member, object: this.container.object };
    }
    return this.parent?.find(name);
  }

  /** Finds the value of that name, or else a type or an ambient declaration. */
  findAny(name: string): Binding | undefined {
    const own = this.bindings.get(name) ?? this.container?.binding.members.get(name);
    return this.find(name)?.binding ?? own ?? this.parent?.findAny(name);
  }
}

export interface Reference {
  readonly identifier: Node;
  readonly scope: Scope;
  /** The `.b` and `['c']` that follow it, innermost first. */
  readonly accesses: readonly Node[];
  /** Whether it is a shorthand property, as in `{ a }`. */
  readonly isShorthand: boolean;
}

interface Modifiers {
  readonly isExported?: boolean;
  readonly isAmbient?: boolean;
}

/** All the scopes and references of one file. */
export class Scopes {
  readonly top = new Scope(undefined, true);
  readonly references: Reference[] = [];
  /** The scopes of each enum and namespace. `namespace A.B` has two. */
  readonly blocks = new Map<Node, Scope[]>();
  /** The statement that each specifier of an import belongs to. */
  readonly imports = new Map<Node, Node>();
  private readonly shorthands = new Set<number>();
  private names = 0;

  constructor(readonly source: SourceFile) {
    const isAmbient = /\.d\.[cm]?ts$/.test(source.path);
    for (const statement of source.program.body) this.visit(statement, this.top, { isAmbient });
  }

  /** Returns a name that the file does not contain. */
  freshName(stem: string): string {
    const name = `${stem}$${++this.names}`;
    return this.source.text.includes(name) ? this.freshName(stem) : name;
  }

  private visit(node: Node, scope: Scope, modifiers: Modifiers = {}): void {
    if (node.declare === true) modifiers = { ...modifiers, isAmbient: true };
    switch (node.type) {
      case 'Identifier':
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.visitAccess(node, scope);
      case 'ImportDeclaration':
        for (const specifier of node.specifiers) {
          this.imports.set(specifier, node);
          this.declare(specifier.local, specifier, scope, {}, !isTypeOnly(node) && !isTypeOnly(specifier));
        }
        return;
      case 'ExportNamedDeclaration':
        return node.declaration ? this.visit(node.declaration, scope, { ...modifiers, isExported: true }) : undefined;
      case 'ExportDefaultDeclaration':
      case 'TSExportAssignment': {
        // Whether a lone name is a value is for the export to find out.
        const exported = node.declaration ?? node.expression;
        return exported.type === 'Identifier' ? undefined : this.visit(exported, scope, modifiers);
      }
      case 'TSImportEqualsDeclaration':
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSDeclareFunction':
        return node.id ? void this.declare(node.id, node, scope, modifiers, !isTypeOnly(node)) : undefined;
      case 'TSModuleDeclaration':
      case 'TSEnumDeclaration':
        return this.visitContainer(node, scope, modifiers);
      case 'VariableDeclaration': {
        let home = scope;
        while (node.kind === 'var' && !home.isFunction) home = home.parent as Scope;
        for (const declarator of node.declarations) {
          this.visitPattern(declarator.id, scope, (id) => {
            this.declare(id, declarator, home, modifiers);
            if (modifiers.isExported === true && scope.container !== undefined) this.visitAccess(id, scope);
          });
          if (declarator.init) this.visit(declarator.init, scope);
        }
        return;
      }
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
        if (node.id) this.declare(node.id, node, scope, modifiers);
        return modifiers.isAmbient === true ? undefined : this.visitDefinition(node, scope);
      case 'FunctionExpression':
      case 'ClassExpression': {
        const inner = new Scope(scope);
        if (node.id) this.declare(node.id, node, inner, {});
        return this.visitDefinition(node, inner);
      }
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        if (node.computed === true) this.visit(node.key, scope);
        return this.visitDefinition(node, scope);
      case 'ObjectProperty':
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        if (isTypeOnly(node)) return;
        if (node.shorthand === true) this.shorthands.add(node.start);
        if (node.computed === true) this.visit(node.key, scope);
        return node.value ? this.visit(node.value as Node, scope) : undefined;
      case 'CatchClause': {
        const inner = new Scope(scope);
        if (node.param) this.visitPattern(node.param, inner, (id) => this.declare(id, node, inner, {}));
        return this.visit(node.body, inner);
      }
      case 'SwitchStatement': {
        this.visit(node.discriminant, scope);
        const inner = new Scope(scope);
        return node.cases.forEach((each) => this.visit(each, inner));
      }
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSTypeAssertion':
        return this.visit(node.expression, scope);
      case 'LabeledStatement':
        return this.visit(node.body, scope);
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'ExportAllDeclaration':
      case 'MetaProperty':
      case 'PrivateName':
        return;
    }
    if (isAnnotation(node) || isTypeOnly(node)) return;
    const isBlock = /^(Block|For).*Statement$|^StaticBlock$/.test(node.type);
    const inner = isBlock ? new Scope(scope, node.type === 'StaticBlock') : scope;
    for (const child of childrenOf(node)) this.visit(child, inner);
  }

  private visitAccess(node: Node, scope: Scope): void {
    const accesses: Node[] = [];
    for (; node.type.endsWith('MemberExpression'); node = node.object) {
      accesses.unshift(node);
      if (node.computed === true) this.visit(node.property, scope);
    }
    if (node.type !== 'Identifier') return this.visit(node, scope);
    this.references.push({ identifier: node, scope, accesses, isShorthand: this.shorthands.has(node.start) });
  }

  /** Visits a function or a class. */
  private visitDefinition(node: Node, scope: Scope): void {
    if (node.superClass) this.visit(node.superClass, scope);
    if (node.body.type === 'ClassBody') return this.visit(node.body, scope);
    const inner = new Scope(scope);
    for (const param of node.params) this.visitPattern(param, inner, (id) => this.declare(id, param, inner, {}));
    this.visit(node.body, new Scope(inner, true));
  }

  private visitPattern(node: Node, scope: Scope, declare: (id: Node) => unknown): void {
    if (node.type === 'Identifier') declare(node);
    else if (node.type === 'AssignmentPattern') {
      this.visitPattern(node.left, scope, declare);
      this.visit(node.right, scope);
    } else if (node.type === 'ObjectProperty') {
      if (node.shorthand === true) this.shorthands.add(node.start);
      if (node.computed === true) this.visit(node.key, scope);
      this.visitPattern(node.value as Node, scope, declare);
    } else {
      for (const child of childrenOf(node)) if (!isAnnotation(child)) this.visitPattern(child, scope, declare);
    }
  }

  private visitContainer(node: Node, scope: Scope, modifiers: Modifiers): void {
    if (node.kind === 'global' || node.id.type === 'StringLiteral') return;
    const [isEnum, { isAmbient }] = [node.type === 'TSEnumDeclaration', modifiers];
    const blocks = partsOf(node.id).map((id, depth) => {
      const own = { isAmbient, isExported: depth > 0 || modifiers.isExported };
      const binding = this.declare(id, node, scope, own, !isTypeOnly(node));
      return (scope = new Scope(scope, true, { binding, isEnum, object: this.freshName(id.name) }));
    });
    this.blocks.set(node, blocks);
    for (const member of isEnum ? node.body.members : node.body.body) {
      if (!isEnum) this.visit(member, scope, { isAmbient, isExported: isAmbient });
      else this.declare(member.id, member, scope, { isExported: true });
      if (member.initializer && isAmbient !== true) this.visit(member.initializer, scope);
    }
  }

  private declare(id: Node, node: Node, scope: Scope, { isExported, isAmbient }: Modifiers, isValue = true): Binding {
    const name = nameOf(id);
    const members = isExported === true ? scope.container?.binding.members : undefined;
    const binding = (members ?? scope.bindings).get(name) ?? new Binding(this);
    members?.set(name, binding);
    // An exported variable lives in the namespace's object alone, since others may assign to it there.
    const hasVariable = isValue && isAmbient !== true && !/^(VariableDeclarator|TSEnumMember|TSImport)/.test(node.type);
    if (members === undefined || hasVariable) scope.bindings.set(name, binding);
    const isAmbientProperty = members !== undefined && node.type === 'VariableDeclarator';
    binding.declarations.push({ node, scope, isValue: isValue && (isAmbient !== true || isAmbientProperty) });
    return binding;
  }
}
