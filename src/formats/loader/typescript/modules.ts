// Translates imports and exports. As with `tsc`, those of types leave nothing behind, and neither does an import that
// no code uses.
import { fileURLToPath } from 'node:url';
import { hasModuleSyntax, isTypeScript, readSource } from '../../../files/reading/source-text.js';
import { declarationFileOf, resolveImport } from '../modules/resolution.js';
import { inlineMember } from './const-enums.js';
import type { Edits } from './edits.js';
import { analyse, isType, Meanings, type Meaning } from './meanings.js';
import type { Binding, Scope, Scopes } from './scopes.js';
import { isTypeOnly, nameOf, partsOf, refuse, type Node } from './syntax-tree.js';
import type { Settings } from './tsconfig.js';

/** Records the edits to the imports and exports of one file. */
export class ModuleLowering {
  private readonly meanings: Meanings;
  /** Looks up the members of enums. It stays out of packages, since every `a.b` in the file is looked up. */
  private readonly constants: Meanings;
  private readonly used = new Set<Binding>();
  /** Imports that are only exported again, and may turn out to be missing. */
  private readonly maybeMissing = new Set<Binding>();
  private readonly required: string[] = [];
  private readonly isCommonJs: boolean;

  constructor(
    private readonly scopes: Scopes,
    private readonly edits: Edits,
    private readonly settings: Settings,
  ) {
    [this.meanings, this.constants] = [new Meanings(scopes, true), new Meanings(scopes, false)];
    this.isCommonJs = /\.cts$/i.test(scopes.source.path);
  }

  /** The specifiers of the modules that the translation depends on, beside those that the code imports. */
  get consulted(): string[] {
    return [...this.meanings.consulted, ...this.constants.consulted, ...this.required];
  }

  /** Notes which imports are used, and rewrites the names that stand for a property or a constant. */
  lowerReferences(): void {
    for (const reference of this.scopes.references) {
      const { identifier, scope, isShorthand } = reference;
      const { name, start } = identifier;
      const { binding, object } = scope.find(name) ?? {};
      const isKept = this.settings.isIsolated === true && binding?.alias !== undefined;
      const inlined = isKept ? undefined : inlineMember(reference, this.constants);
      if (inlined !== undefined) this.edits.replaceNode(...inlined);
      else if (binding !== undefined) this.use(binding);
      if (inlined === undefined && object !== undefined) {
        this.edits.replace(start, start + 1, `${isShorthand ? `${name}: ` : ''}${object}.${this.edits.code[start]}`);
      }
    }
  }

  /**
   * Translates `export { a }`, `export * from`, `export default` and `export =`. Returns any part that is left to
   * translate.
   */
  lowerExport(statement: Node): Node | undefined {
    const { edits } = this;
    if (statement.type === 'ExportNamedDeclaration') return void this.lowerExportList(statement);
    if (statement.type === 'ExportAllDeclaration') {
      const { missing } = resolveImport(nameOf(statement.source as Node), this.scopes.source.path);
      if (missing === undefined || declarationFileOf(missing) === undefined) {
        return void this.refuseInCommonJs(statement);
      }
      this.meanings.ofModule(statement.source as Node, this.scopes);
      return void edits.replaceNode(statement, ';');
    }
    const exported = statement.declaration ?? statement.expression;
    if (exported.type === 'Identifier' && !this.useIfValue(this.scopes.top.findAny(exported.name))) {
      return void edits.replaceNode(statement, ';');
    }
    if (statement.type === 'TSExportAssignment') {
      const end = edits.code.indexOf('=', statement.start) + 1;
      edits.replace(statement.start, end, this.isCommonJs ? 'module.exports =' : 'export default ');
    } else this.refuseInCommonJs(statement);
    return exported;
  }

  /** Call this before any import is lowered, since the alias may use one. */
  useExportedAlias(node: Node, scope: Scope): void {
    this.useIfValue(scope.findAny(node.id.name));
  }

  /** Translates `import a = A.B` and `import a = require('a')`. `statement` is the alias, or its `export`. */
  lowerAlias(statement: Node, scope: Scope): void {
    const node = statement.declaration ?? statement;
    const [{ name }, { moduleReference }, isExported] = [node.id, node, node !== statement];
    if (!this.used.has(scope.findAny(name) as Binding)) return this.edits.replaceNode(statement, ';');
    let code: string;
    if (moduleReference.type === 'TSExternalModuleReference') {
      code = this.spellRequire(name, moduleReference.expression);
    } else {
      const parts = partsOf(moduleReference).map((part) => part.name);
      const target = [scope.find(parts[0])?.object ?? [], parts].flat().join('.');
      code = `${isExported && scope.container ? `${scope.container.object}.` : 'var '}${name} = ${target};`;
    }
    if (isExported && scope.container === undefined) {
      this.refuseInCommonJs(statement);
      code += ` export { ${name} };`;
    }
    this.edits.replaceNode(statement, code);
  }

  lowerImport(statement: Node): void {
    const { specifiers } = statement;
    const bindingOf = ({ local }: Node): Binding => this.scopes.top.bindings.get(local.name) as Binding;
    const live = specifiers.filter((specifier) => bindingOf(specifier).alias?.node === specifier);
    const kept = live.filter((specifier) => this.used.has(bindingOf(specifier)));
    const maybeMissing = live.filter(
      (specifier) => this.maybeMissing.has(bindingOf(specifier)) && !kept.includes(specifier),
    );
    const isBare = /^import\s*['"]/.test(this.edits.textOf(statement));
    if (isBare || kept.length + maybeMissing.length > 0) this.refuseInCommonJs(statement);
    if (isBare || (kept.length > 0 && kept.length === specifiers.length)) return this.dropJsonAttribute(statement);
    const [named, others] = [true, false].map((isNamed) =>
      kept.filter(({ imported }) => Boolean(imported) === isNamed).map((specifier) => this.spell(specifier)),
    );
    const clause = [...others, ...(named.length > 0 ? [`{ ${named.join(', ')} }`] : [])].join(', ');
    const reads = maybeMissing.map(
      ({ local, imported }) => [local.name, imported ? nameOf(imported) : 'default'] as const,
    );
    const code =
      (kept.length > 0 ? `import ${clause} from ${this.sourceOf(statement)};` : '') + this.spellReads(statement, reads);
    this.edits.replaceNode(statement, code || this.spellEmptyImport(statement));
  }

  private lowerExportList(statement: Node): void {
    const { source, specifiers } = statement;
    const [kept, reads, renamed]: [string[], [string, string][], string[]] = [[], [], []];
    for (const specifier of specifiers.filter((each) => !isTypeOnly(each))) {
      const meaning: Meaning = this.meanings.ofExportSpecifier(specifier, source, this.scopes);
      if (isType(meaning)) continue;
      const mayBeMissing = meaning === 'unknown' && specifier.type === 'ExportSpecifier';
      if (!source) {
        const binding = this.scopes.top.findAny(specifier.local.name);
        if (binding?.alias?.node.imported && mayBeMissing) this.maybeMissing.add(binding);
        else if (binding !== undefined) this.use(binding);
      }
      if (source && mayBeMissing) {
        const variable = this.scopes.freshName('exported');
        reads.push([variable, nameOf(specifier.local)]);
        renamed.push(`${variable} as ${this.edits.textOf(specifier.exported)}`);
      } else kept.push(this.spell(specifier));
    }
    if (kept.length + reads.length > 0) this.refuseInCommonJs(statement);
    if (kept.length > 0 && kept.length === specifiers.length) return this.dropJsonAttribute(statement);
    let code =
      kept.length > 0 ? `export { ${kept.join(', ')} }${source ? ` from ${this.sourceOf(statement)}` : ''};` : '';
    if (reads.length > 0) code += `${this.spellReads(statement, reads)} export { ${renamed.join(', ')} };`;
    this.edits.replaceNode(statement, code || this.spellEmptyImport(statement));
  }

  private useIfValue(binding: Binding | undefined): boolean {
    if (binding === undefined) return true;
    if (isType(this.meanings.follow(binding))) return false;
    this.use(binding);
    return true;
  }

  private use(binding: Binding): void {
    if (this.used.has(binding)) return;
    this.used.add(binding);
    const { node, scope } = binding.alias ?? {};
    if (node?.type !== 'TSImportEqualsDeclaration') return;
    const target = scope?.find(partsOf(node.moduleReference)[0].name)?.binding;
    if (target !== undefined) this.use(target);
  }

  /** Reads exports in a way that does not fail if they are only types. */
  private spellReads(statement: Node, reads: readonly (readonly [variable: string, name: string])[]): string {
    if (reads.length === 0) return '';
    const module = this.scopes.freshName('module');
    const variables = reads.map(([variable, name]) => `${variable} = ${module}[${JSON.stringify(name)}]`);
    return `import * as ${module} from ${this.sourceOf(statement)}; const ${variables.join(', ')};`;
  }

  /** Under `verbatimModuleSyntax`, an import that gives no value still runs its file, if that is one of the user's. */
  private spellEmptyImport(statement: Node): string {
    const { source } = statement;
    if (!source || this.settings.keepsImports !== true || this.isCommonJs) return ';';
    const { url } = resolveImport(nameOf(source), this.scopes.source.path);
    return url === undefined ? ';' : `import ${this.sourceOf(statement)};`;
  }

  /** A file that is loaded as an ES module is imported instead, with its `export =` as the default export. */
  private spellRequire(name: string, source: Node): string {
    const specifier = this.edits.textOf(source);
    this.required.push(nameOf(source));
    if (this.isCommonJs) return `const ${name} = require(${specifier});`;
    const { url, external } = resolveImport(nameOf(source), this.scopes.source.path);
    const path = url === undefined ? '' : fileURLToPath(url);
    if (isTypeScript(path) && analyse(path).source.program.body.some(({ type }) => type === 'TSExportAssignment')) {
      return `import ${name} from ${specifier};`;
    }
    const isModule = isTypeScript(path) || (/\.m?js$/.test(path) && hasModuleSyntax(readSource(path)));
    if (isModule || external?.startsWith('warpdevs') === true) return `import * as ${name} from ${specifier};`;
    const create = this.scopes.freshName('createRequire');
    return `import { createRequire as ${create} } from 'node:module'; const ${name} = ${create}(import.meta.url)(${specifier});`;
  }

  refuseInCommonJs(statement: Node): void {
    if (!this.isCommonJs) return;
    refuse(this.scopes.source, statement, 'a .cts file must use "import a = require()" and "export ="; or name it .ts');
  }

  private spell(specifier: Node): string {
    return this.edits.textOf(specifier).replace(/\s*\n\s*/g, ' ');
  }

  /** Node 20.6 cannot parse `with { type: 'json' }`, and the hooks load JSON without it. */
  private dropJsonAttribute({ source, end }: Node): void {
    if (source && isJson(source) && source.end < end) this.edits.replace(source.end, end, ';');
  }

  /** Returns the quoted specifier of a statement, with the import attributes that it needs. */
  private sourceOf({ source, end }: Node): string {
    return this.edits.code
      .slice(source?.start, source && isJson(source) ? source.end : end)
      .replace(/\s*\n\s*/g, ' ')
      .replace(/;$/, '');
  }
}

function isJson(source: Node): boolean {
  return nameOf(source).endsWith('.json');
}
