// Translates the members of a class: modifiers, parameter properties, `accessor`, and fields, which `tsc` either
// defines or only assigns, according to tsconfig.json.
import { basename } from 'node:path';
import { Hash } from '../../../../native-free/hash.js';
import type { Edits } from './edits.js';
import type { Scopes } from './scopes.js';
import { childrenOf, isTypeOnly, refuse, type Node } from './syntax-tree.js';
import type { Settings } from './tsconfig.js';

const MODIFIERS = /\b(public|protected|private|readonly|override|accessor)\b/g;
const HAS_EFFECT = /^(Update|Assignment|Await|Yield)Expression$/;

/** Records the edits that turn one TypeScript class into JavaScript. */
export class ClassLowering {
  private readonly members: readonly Node[];
  private readonly ownConstructor: Node | undefined;
  /** The names of the parameter properties. */
  private readonly properties: readonly string[];
  /** The methods that hold the initializers of fields, where those must wait for the parameter properties. */
  private readonly initializers = new Map<Node, string>();

  constructor(
    private readonly node: Node,
    private readonly scopes: Scopes,
    private readonly edits: Edits,
    private readonly settings: Settings,
    private readonly visit: (node: Node) => void,
  ) {
    this.members = node.body.body.filter((member) => !isTypeOnly(member));
    this.ownConstructor = this.members.find(({ kind }) => kind === 'constructor');
    this.properties = (this.ownConstructor?.params ?? [])
      .filter(({ type }) => type === 'TSParameterProperty')
      .map(({ parameter }) => (parameter.type === 'AssignmentPattern' ? parameter.left : parameter).name);
  }

  /** The name by which the constructor can refer to its class, unless there is none or the constructor hides it. */
  private get ownName(): string | undefined {
    const name = (this.node.id as Node | null)?.name;
    const { params, body } = this.ownConstructor as Node;
    const locals = body.body.flatMap((statement) => (statement.declarations as Node[] | undefined) ?? statement);
    const patterns = [...params, ...locals.flatMap(({ id }) => (id as Node | undefined) ?? [])];
    return patterns.some((pattern) => evaluates(pattern, (part) => part.name === name)) ? undefined : name;
  }

  /**
   * Whether the constructor must search the prototype chain for its initializer methods. A mixin that is applied twice
   * has methods of one name at two levels of the chain. A class without a name cannot point to its own level, so it
   * passes the method that it inherits, and the call goes up the chain to the level that inherits that same method.
   */
  private get isFoundBySearch(): boolean {
    return this.ownName === undefined && Boolean(this.node.superClass);
  }

  lower(): void {
    const { node, edits, properties } = this;
    if (node.abstract === true) edits.replace(node.start, node.start + 'abstract'.length);
    if (node.implements?.length) {
      edits.replace(edits.code.lastIndexOf('implements', node.implements[0].start - 1), node.body.start);
    }
    for (const part of [node.typeParameters, node.superClass, node.superTypeArguments]) if (part) this.visit(part);
    const fields = this.members.filter((member) => isField(member) && member.static !== true);
    if (properties.length > 0 && fields.length > 0) {
      // Declaring the parameter properties puts them first among the object's keys. Without other fields they come first
      // anyway, and V8 stores them better undeclared.
      if (this.settings.definesFields !== false) {
        edits.insert(node.body.start + 1, properties.map((name) => `${name};`).join(''));
      }
      const initialized = fields.filter(({ value }) => value);
      if (this.assignsPropertiesFirst(initialized)) {
        for (const field of initialized) this.initializers.set(field, this.nameInitializer(field));
      }
    }
    for (const member of node.body.body) {
      if (isTypeOnly(member) || this.isErased(member)) edits.replaceNode(member, ';');
      else if (member.type === 'StaticBlock') this.visit(member);
      else this.lowerMember(member);
    }
  }

  /**
   * Whether the parameter properties must be assigned before the fields are initialized. JavaScript initializes fields
   * first. Where a tsconfig.json asks for that order, `tsc` refuses an initializer that reads a parameter property, so
   * such an initializer can only mean the other order.
   */
  private assignsPropertiesFirst(fields: readonly Node[]): boolean {
    const { definesFields } = this.settings;
    if (definesFields === false) return true;
    const isRead = ({ type, object, property }: Node): boolean =>
      type === 'MemberExpression' && object.type === 'ThisExpression' && this.properties.includes(property.name);
    const isThis = ({ type }: Node): boolean => type === 'ThisExpression' || type === 'Super';
    return fields.some(({ value }) =>
      definesFields === true ? evaluates(value as Node, isRead) : evaluates(value as Node, isThis, true),
    );
  }

  /** The name differs from those in the classes that this one extends, and is the same on every machine. */
  private nameInitializer(field: Node): string {
    const { path, text } = this.scopes.source;
    const hash = new Hash().addString(basename(path)).addString(text.slice(this.node.start, this.node.end));
    return `initialize$${hash.words[0] >>> 0}$${field.start}`;
  }

  private isErased(member: Node): boolean {
    return member.type === 'ClassProperty' && !member.value && this.settings.definesFields === false;
  }

  private lowerMember(member: Node): void {
    const { edits } = this;
    const { key, computed } = member;
    const keyStart = computed === true ? edits.code.indexOf('[', member.start) : key.start;
    const keyEnd = computed === true ? edits.code.indexOf(']', key.range?.[1] ?? key.end) + 1 : key.end;
    for (const { 0: word, index } of edits.code.slice(member.start, keyStart).matchAll(MODIFIERS)) {
      edits.replace(member.start + index, member.start + index + word.length);
    }
    const mark = edits.skip(keyEnd);
    if (/[?!]/.test(edits.code[mark])) edits.replace(mark, mark + 1);
    let name = edits.code.slice(keyStart, keyEnd).replace(/\s*\n\s*/g, ' ');
    const initializer = this.initializers.get(member);
    if (member.type === 'ClassAccessorProperty') {
      name = this.addAccessors(member, name, keyStart);
      edits.replace(keyStart, keyEnd, name);
    }
    if (initializer !== undefined) this.openInitializer(member, initializer, name, [keyStart, keyEnd]);
    if (member === this.ownConstructor && this.properties.length > 0) this.assignProperties(member);
    const isKeyKept = member.type !== 'ClassAccessorProperty';
    if (!isField(member)) return this.visit(member);
    for (const child of childrenOf(member)) if (child !== key || isKeyKept) this.visit(child);
    if (initializer !== undefined) edits.insert(member.end, '}');
    else if (edits.code[member.end - 1] !== ';') edits.insert(member.end, ';');
  }

  /** Makes a method of the field, so that its initializer stays on its line, and out of reach of the constructor's parameters. */
  private openInitializer(field: Node, method: string, name: string, [keyStart, keyEnd]: [number, number]): void {
    const [isPrivate, isComputed] = [name.startsWith('#'), name.startsWith('[')];
    if (isComputed && evaluates(field.key, ({ type }) => HAS_EFFECT.test(type))) {
      refuse(this.scopes.source, field.key, 'beside parameter properties, put the name of this field in a constant');
    }
    const isDeclared = isPrivate || (this.settings.definesFields !== false && !isComputed);
    const isLiteral = !isPrivate && !isComputed && field.key.type.endsWith('Literal');
    const access = isLiteral ? 'this[' : isComputed ? 'this' : 'this.';
    let head = `${method}() {`;
    if (this.isFoundBySearch) {
      const inherited = this.scopes.freshName('inherited');
      head = `${method}(${inherited}) { if (super.${method} !== ${inherited}) return super.${method}(${inherited});`;
    }
    this.edits.insert(keyStart, `${isDeclared ? `${name}; ` : ''}${head} ${access}`);
    if (isLiteral) this.edits.insert(keyEnd, ']');
  }

  /** Returns the name of the field that holds the value. */
  private addAccessors(member: Node, name: string, at: number): string {
    const storage = `#${this.scopes.freshName('accessor')}`;
    const [prefix, owner] = member.static === true ? ['static ', this.node.id?.name ?? 'this'] : ['', 'this'];
    const getter = `get ${name}() { return ${owner}.${storage}; }`;
    const setter = `set ${name}(value) { ${owner}.${storage} = value; }`;
    this.edits.insert(at, `${getter} ${prefix}${setter} ${prefix}`);
    return storage;
  }

  private assignProperties({ body }: Node): void {
    const { superClass } = this.node;
    const statements = [
      ...this.properties.map((name) => `this.${name} = ${name}`),
      ...Array.from(this.initializers.values(), (method) =>
        this.ownName === undefined
          ? `this.${method}(${superClass ? `super.${method}` : ''})`
          : `${this.ownName}.prototype.${method}.call(this)`,
      ),
    ];
    const calls = superClass ? superCallsIn(body) : [];
    if (calls.length === 0) this.edits.insert(body.start + 1, `${statements.join('; ')};`);
    for (const { start, end } of calls) {
      this.edits.insert(start, '(');
      this.edits.insert(end, `, ${statements.join(', ')}, this)`);
    }
  }
}

function isField({ type }: Node): boolean {
  return type.endsWith('Property');
}

/** Whether `test` holds for a part that is evaluated at once. With `callbacks`, a function that is passed on counts too. */
function evaluates(node: Node, test: (node: Node) => boolean, callbacks = false): boolean {
  const search = (part: Node): boolean =>
    (callbacks || !/Function|Method|Class/.test(part.type)) && (test(part) || childrenOf(part).some(search));
  return !node.type.includes('Function') && search(node);
}

function superCallsIn(node: Node): Node[] {
  if (node.type === 'CallExpression' && node.callee.type === 'Super') return [node];
  return node.type === 'ClassBody' ? [] : childrenOf(node).flatMap(superCallsIn);
}
