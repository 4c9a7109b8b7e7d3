// Works out whether a name is a type or a value, following imports across files. A type must leave no import or export
// behind, since Node would not find it.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasModuleSyntax, isFile, isTypeScript, readSource } from '../../../files/reading/source-text.js';
import { installedManifest, mapSpecifier, nearestManifest, packageNameOf } from '../modules/package-maps.js';
import { declarationFileOf, IMPORT_CONDITIONS, isOwnPackage, resolveImport } from '../modules/resolution.js';
import { Binding, Scopes, type Scope } from './scopes.js';
import { isTypeOnly, nameOf, parseSource, partsOf, type Node } from './syntax-tree.js';

/**
 * What a name stands for: a declaration, a whole module, a `type` or a `value` of which no more is known, or an
 * `unknown` export of CommonJS whose presence shows only at run time. A name that cannot be found counts as a value,
 * for Node to report.
 */
export type Meaning = Binding | Scopes | OpaqueModule | 'type' | 'value' | 'unknown';

/** A module of Node or of CommonJS, which is not parsed. The function gives the meaning of each export. */
type OpaqueModule = (name: string) => Meaning;

const analysed = new Map<string, { readonly text: string; readonly scopes: Scopes }>();

/**
 * Parses a file and finds its scopes. The result is cached, since a file is often looked into just before it is loaded.
 */
export function analyse(path: string): Scopes {
  const text = readSource(path);
  const known = analysed.get(path);
  if (known?.text === text) return known.scopes;
  const scopes = new Scopes(parseSource(path, text));
  analysed.set(path, { text, scopes });
  return scopes;
}

export function isType(meaning: Meaning): boolean {
  return meaning === 'type' || (meaning instanceof Binding && !meaning.isValue);
}

/** Looks up the meanings of names on behalf of one file. */
export class Meanings {
  /** The specifiers of `file` that were followed. What they name is needed wherever the file is loaded. */
  readonly consulted = new Set<string>();
  private readonly open = new Set<unknown>();
  private readonly modules = new Map<string, Meaning>();

  constructor(
    private readonly file: Scopes,
    /** Whether to look into JavaScript and packages as well. */
    private readonly isThorough: boolean,
  ) {}

  ofName(name: string, scope: Scope): Meaning {
    return this.follow(scope.findAny(name) ?? 'value');
  }

  ofMember(owner: Meaning, name: string): Meaning {
    if (typeof owner === 'function') return owner(name);
    if (owner instanceof Scopes) {
      // A cycle of re-exports leads to no value, so it must not outweigh a path that leads to a declaration.
      if (this.open.has(exportKey(owner, name))) return 'type';
      return this.findExport(owner, name) ?? this.ofMissingExport(owner);
    }
    return owner instanceof Binding ? this.follow(owner.members.get(name) ?? 'value') : owner;
  }

  ofModule(source: Node, importer: Scopes): Meaning {
    const [specifier, { path }] = [nameOf(source), importer.source];
    if (importer === this.file) this.consulted.add(specifier);
    const key = `${path}\0${specifier}`;
    if (!this.modules.has(key)) this.modules.set(key, this.openModule(specifier, path));
    return this.modules.get(key) as Meaning;
  }

  /** Follows imports and aliases to the declaration. */
  follow(meaning: Meaning): Meaning {
    if (!(meaning instanceof Binding) || meaning.alias === undefined) return meaning;
    const { node, scope } = meaning.alias;
    const find = (): Meaning => {
      const source = meaning.file.imports.get(node)?.source ?? node.moduleReference.expression;
      if (source === undefined) {
        const [first, ...rest] = partsOf(node.moduleReference);
        return rest.reduce((owner, { name }) => this.ofMember(owner, name), this.ofName(first.name, scope));
      }
      const module = this.ofModule(source, meaning.file);
      if (node.type === 'ImportDefaultSpecifier') return this.ofMember(module, 'default');
      return node.imported ? this.ofMember(module, nameOf(node.imported)) : module;
    };
    return this.withoutCycle(meaning, find) ?? 'value';
  }

  private findExport(module: Scopes, name: string): Meaning | undefined {
    return this.withoutCycle(exportKey(module, name), () => {
      const { body } = module.source.program;
      const own = body.flatMap((statement) => this.exportedBy(statement, module, name) ?? []);
      if (own.length > 0 || name === 'default') return own.find((meaning) => !isType(meaning)) ?? own[0];
      const starred = body
        .filter(({ type }) => type === 'ExportAllDeclaration')
        .flatMap((statement): Meaning | [] => {
          const other = this.ofModule(statement.source as Node, module);
          const found = other instanceof Scopes ? this.findExport(other, name) : this.ofMember(other, name);
          if (found !== undefined) return isTypeOnly(statement) ? 'type' : found;
          return other instanceof Scopes && this.ofMissingExport(other) === 'type' ? 'type' : [];
        });
      const declared = starred.find((meaning) => typeof meaning !== 'string' && !isType(meaning));
      return declared ?? starred.find((meaning) => !isType(meaning)) ?? starred[0];
    });
  }

  private exportedBy(statement: Node, module: Scopes, name: string): Meaning | undefined {
    const { type, source, declaration } = statement;
    if (type === 'ExportDefaultDeclaration' || type === 'TSExportAssignment') {
      if (name !== 'default') return undefined;
      const exported = declaration ?? statement.expression;
      if (exported.type === 'Identifier') return this.ofName(exported.name, module.top);
      return isTypeOnly(exported) ? 'type' : 'value';
    }
    if (type !== 'ExportNamedDeclaration') return undefined;
    if (declaration) {
      const binding = module.top.bindings.get(name);
      const isHere = binding?.declarations.some(
        ({ node }) => node.start >= statement.start && node.end <= statement.end,
      );
      return isHere === true ? this.follow(binding as Binding) : undefined;
    }
    const specifier = statement.specifiers.find(({ exported }) => nameOf(exported) === name);
    if (specifier === undefined) return undefined;
    if (isTypeOnly(statement) || isTypeOnly(specifier)) return 'type';
    return this.ofExportSpecifier(specifier, source, module);
  }

  ofExportSpecifier(specifier: Node, source: Node | null | undefined, module: Scopes): Meaning {
    if (!source) return this.ofName(specifier.local.name, module.top);
    const other = this.ofModule(source, module);
    return specifier.type === 'ExportSpecifier' ? this.ofMember(other, nameOf(specifier.local)) : other;
  }

  /** An export that a JavaScript file lacks may be a type from its `.d.ts` file or its JSDoc comments. */
  private ofMissingExport({ source: { path, text } }: Scopes): Meaning {
    if (isTypeScript(path)) return 'value';
    const isDescribed = isFile(path.replace(/\.(m?)js$/, '.d.$1ts')) || text.includes('@typedef');
    return isDescribed || path.includes('node_modules') ? 'type' : 'value';
  }

  private openModule(specifier: string, importer: string): Meaning {
    const { url, missing, external } = resolveImport(specifier, importer);
    if (external !== undefined && !this.isThorough) return 'value';
    if (external !== undefined && isBuiltin(external)) {
      return (name) => (name === 'default' || name in createRequire(importer)(external) ? 'value' : 'type');
    }
    let path = url && fileURLToPath(url);
    if (missing !== undefined) path = declarationFileOf(missing);
    if (external !== undefined) path = entryOfPackage(external, importer);
    if (path === undefined) {
      const isInstalled = external !== undefined && installedManifest(packageNameOf(external), importer) !== undefined;
      return isInstalled ? 'unknown' : 'value';
    }
    if (!isTypeScript(path)) {
      if (!this.isThorough || !/\.[cm]?js$/.test(path)) return 'value';
      // A package may be in any encoding.
      const text = readFileSync(path, 'latin1');
      const isModule = path.endsWith('.mjs') || (path.endsWith('.js') && nearestManifest(path)?.type === 'module');
      if (!isModule && !hasModuleSyntax(text)) {
        if (url !== undefined && declarationFileOf(url) === undefined) return 'value';
        return (name) => (name === 'default' || text.includes(`exports.${name} =`) ? 'value' : 'unknown');
      }
    }
    try {
      return analyse(realpathSync(path));
    } catch {
      // An error is left for the import of that file to report.
      return 'value';
    }
  }

  private withoutCycle<Result>(key: unknown, find: () => Result): Result | undefined {
    if (this.open.has(key)) return undefined;
    this.open.add(key);
    const result = find();
    this.open.delete(key);
    return result;
  }
}

function exportKey({ source }: Scopes, name: string): string {
  return `${source.path}\0${name}`;
}

function entryOfPackage(specifier: string, importer: string): string | undefined {
  const manifest = isOwnPackage(specifier) ? undefined : installedManifest(packageNameOf(specifier), importer);
  try {
    const target = manifest && mapSpecifier(manifest, specifier, IMPORT_CONDITIONS);
    if (manifest === undefined || target === undefined) {
      return createRequire(isOwnPackage(specifier) ? import.meta.url : importer).resolve(specifier);
    }
    return realpathSync(join(dirname(manifest.path), target));
  } catch {
    return undefined;
  }
}
