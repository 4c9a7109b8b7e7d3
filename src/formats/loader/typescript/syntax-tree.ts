// Parses TypeScript into Babel's syntax tree, with the copy of Babel's parser that Prettier exports as one quick-loading file.
import { createRequire } from 'node:module';
import { correct } from './tolerated-errors.js';

/**
 * A node of Babel's syntax tree. One interface has the properties that are used here, of all types of node together.
 */
export interface Node {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** In place of `start` and `end`, in a chain of `&&` or `||` that Prettier has regrouped. */
  readonly range?: readonly [number, number];
  readonly name: string;
  readonly kind?: string;
  readonly operator: string;
  readonly importKind?: string;
  readonly exportKind?: string;
  readonly accessibility?: string;
  readonly abstract?: boolean;
  readonly computed?: boolean;
  readonly const?: boolean;
  readonly declare?: boolean;
  readonly optional?: boolean;
  readonly shorthand?: boolean;
  readonly static?: boolean;
  readonly value?: unknown;
  readonly extra?: { readonly parenthesized?: boolean };
  readonly body: Node & readonly Node[];
  readonly argument: Node;
  readonly callee: Node;
  readonly discriminant: Node;
  readonly exported: Node;
  readonly expression: Node;
  readonly id: Node;
  readonly key: Node;
  readonly left: Node;
  readonly local: Node;
  readonly moduleReference: Node;
  readonly object: Node;
  readonly parameter: Node;
  readonly property: Node;
  readonly right: Node;
  readonly declaration?: Node | null;
  readonly imported?: Node;
  readonly init?: Node | null;
  readonly initializer?: Node;
  readonly param?: Node | null;
  readonly returnType?: Node;
  readonly source?: Node | null;
  readonly superClass?: Node | null;
  readonly superTypeArguments?: Node;
  readonly typeAnnotation?: Node;
  readonly typeParameters?: Node;
  readonly cases: readonly Node[];
  readonly declarations: readonly Node[];
  readonly decorators?: readonly Node[];
  readonly elements: readonly (Node | null)[];
  readonly expressions: readonly Node[];
  readonly implements?: readonly Node[];
  readonly members: readonly Node[];
  readonly params: readonly Node[];
  readonly properties: readonly Node[];
  readonly quasis: readonly { readonly value: { readonly cooked: string } }[];
  readonly specifiers: readonly Node[];
}

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly program: Node;
  readonly comments: readonly Node[];
}

type Parsers = Record<string, { parse(text: string, options: object): { program: Node; comments: Node[] } }>;

type ParseError = Error & { readonly loc?: { readonly start: { line: number; column: number } } };

const require = createRequire(import.meta.url);
const TYPES_ONLY = new Set([
  'TSDeclareFunction',
  'TSDeclareMethod',
  'TSIndexSignature',
  'TSInterfaceDeclaration',
  'TSNamespaceExportDeclaration',
  'TSTypeAliasDeclaration',
]);
const NOT_CODE = new Set(['extra', 'implements', 'loc', 'range']);

function loadParser(): Parsers[string] {
  return (require('../../../vendor/prettier-babel.cjs') as { parsers: Parsers }).parsers['babel-ts'];
}

export function parseSource(path: string, original: string): SourceFile {
  let text = original.replace(/\r(?!\n)/g, '\n');
  const ambient = new Set<number>();
  for (;;) {
    try {
      const { program, comments } = loadParser().parse(text, { filepath: 'module.mts' });
      if (ambient.size > 0) markAmbient(program, ambient);
      return { path, text, program, comments };
    } catch (error) {
      const failure = error as ParseError;
      const correction = correct(text, failure.message, offsetOf(failure, text));
      if (correction === undefined) throw describeFailure(path, text, failure);
      if (correction.ambientAt !== undefined) ambient.add(correction.ambientAt);
      text = correction.text;
    }
  }
}

function offsetOf({ loc }: ParseError, text: string): number {
  const { line, column } = loc?.start ?? { line: 1, column: 1 };
  const linesBefore = text.split(/[\n\u2028\u2029]/, line - 1);
  return linesBefore.reduce((offset, { length }) => offset + length + 1, column - 1);
}

function markAmbient(node: Node, starts: ReadonlySet<number>): void {
  if (node.type.endsWith('Declaration') && starts.has(node.start)) Object.assign(node, { declare: true });
  for (const child of childrenOf(node)) markAmbient(child, starts);
}

/** Babel's error may come from reading `<T>x` as JSX, so TypeScript's own parser decides which line is reported. */
function describeFailure(path: string, text: string, failure: ParseError): Error {
  try {
    (require('../../../vendor/prettier-typescript.cjs') as { parsers: Parsers }).parsers.typescript.parse(text, {
      filepath: path,
    });
  } catch (error) {
    if ((error as ParseError).loc?.start.line !== failure.loc?.start.line) failure = error as ParseError;
  }
  const { message, loc } = failure;
  const place = loc === undefined ? path : `${path}:${loc.start.line}:${loc.start.column}`;
  return new Error(`${place}: ${message.replace(/ \(\d+:\d+\)$/, '')}`);
}

export function refuse({ path, text }: SourceFile, node: Node, reason: string): never {
  const lines = text.slice(0, node.start).split('\n');
  throw new Error(`${path}:${lines.length}:${lines[lines.length - 1].length + 1}: ${reason}`);
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value = (node as unknown as Record<string, unknown>)[key];
    if (typeof value !== 'object' || value === null || NOT_CODE.has(key)) continue;
    if (Array.isArray(value)) {
      for (const item of value as (Node | null)[]) if (item !== null) children.push(item);
    } else if ('type' in value) children.push(value as Node);
  }
  return children;
}

/** Whether a statement or a member of a class leaves no code behind. */
export function isTypeOnly(node: Node): boolean {
  if (TYPES_ONLY.has(node.type) || node.declare === true) return true;
  if (node.abstract === true) return node.type !== 'ClassDeclaration';
  if (node.type === 'TSModuleDeclaration') return !node.body.body.some(makesNamespaceObject);
  if (node.declaration) return isTypeOnly(node.declaration);
  return node.importKind === 'type' || node.exportKind === 'type';
}

function makesNamespaceObject(statement: Node): boolean {
  const { type, declare } = statement.declaration ?? statement;
  if (statement.type === 'TSImportEqualsDeclaration') return false;
  return !isTypeOnly(statement) || (declare === true && !/^TS(Interface|TypeAlias|Module)/.test(type));
}

/** Whether a node is a type annotation, or a list of type parameters or arguments. */
export function isAnnotation({ type }: Node): boolean {
  return type === 'TSTypeAnnotation' || type.startsWith('TSTypeParameter');
}

/** The name of an identifier, or the value of a string. */
export function nameOf(node: Node): string {
  return node.type === 'StringLiteral' ? (node.value as string) : node.name;
}

/** The parts of `A.B.C`. */
export function partsOf(name: Node): Node[] {
  return name.type === 'TSQualifiedName' ? [...partsOf(name.left), name.right] : [name];
}
