// Describes all that the exports of some modules can reach, by its structure alone. No name of a file, or of a type
// that is not exported, enters the description, so it survives any renaming inside the package.
//
// A type is one of:
//   "number", "\"heap\"", …      a primitive or a literal, as TypeScript prints it
//   "generic"                    a type that cannot be worked out until its type parameters are given
//   "#Simulation.run"            an entry in the table `objects`, named by the shortest way to it
//   { anyOf }, { tuple }         a union or a tuple
//   { standard, of }             a type of the standard library, such as Promise, with its arguments
import ts from 'typescript';

const { ModifierFlags, ObjectFlags, SignatureKind, SymbolFlags, TypeFlags } = ts;

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  // The last has URL and AbortSignal, and is read much sooner than Node's types.
  lib: ['lib.es2023.d.ts', 'lib.webworker.d.ts'],
  types: [],
};

/** A program of `texts` by absolute path. They need not be on the disk, but what they import must be. */
export function programOf(texts) {
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile, fileExists } = host;
  host.readFile = (path) => texts[path] ?? readFile(path);
  host.fileExists = (path) => path in texts || fileExists(path);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  return ts.createProgram(Object.keys(texts), OPTIONS, host);
}

export function errorsIn(program, path) {
  const file = program.getSourceFile(path);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
    const { line } = file.getLineAndCharacterOfPosition(error.start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
  });
}

/** Gives `values` and `types`, each by the name of its export, and `objects`. An exported module counts by its exports. */
export function describeTypes(program, path) {
  const checker = program.getTypeChecker();
  const description = { values: {}, types: {}, objects: {} };
  const ids = new Map();
  const isHidden = (declaration) =>
    declaration !== undefined &&
    ((ts.getCombinedModifierFlags(declaration) & ModifierFlags.NonPublicAccessibilityModifier) !== 0 ||
      (declaration.name !== undefined && ts.isPrivateIdentifier(declaration.name)));
  const isStandard = ({ symbol }) =>
    (symbol?.flags & (SymbolFlags.Interface | SymbolFlags.Class)) !== 0 &&
    symbol.declarations.some((each) => program.isSourceFileDefaultLibrary(each.getSourceFile()));
  const hasPart = (type, flags) => (type.isIntersection() ? type.types : [type]).some((part) => part.flags & flags);

  function describe(type, place, isOptional = false) {
    // NoInfer<T> is T.
    if (type.flags & TypeFlags.Substitution) return describe(type.baseType, place, isOptional);
    if (type.isUnion()) {
      const given = type.types.filter(({ flags }) => !(isOptional && flags & TypeFlags.Undefined));
      const anyOf = [...new Set(given.map((each) => describe(each, place)))];
      return anyOf.length === 1 ? anyOf[0] : { anyOf };
    }
    if (type.flags & TypeFlags.BooleanLiteral) return 'boolean';
    if (type.flags & TypeFlags.UniqueESSymbol) return 'unique symbol';
    if (hasPart(type, TypeFlags.Instantiable)) return 'generic';
    if (hasPart(type, TypeFlags.String)) return 'string';
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return checker.typeToString(type);
    const argumentsOf = () => checker.getTypeArguments(type).map((each) => describe(each, `${place}[]`));
    if (checker.isTupleType(type)) return { tuple: argumentsOf() };
    if (isStandard(type)) {
      const isReference = (type.objectFlags & ObjectFlags.Reference) !== 0;
      // Only the first two say what it holds. The rest differ between versions of TypeScript.
      return { standard: type.symbol.name, of: isReference ? argumentsOf().slice(0, 2) : [] };
    }
    if (!ids.has(type)) {
      let id = `#${place}`;
      while (id in description.objects) id += "'";
      description.objects[id] = undefined;
      ids.set(type, id);
    }
    return ids.get(type);
  }

  function describeSignature(signature, place) {
    const parameters = signature.parameters.map((symbol) => {
      const declaration = symbol.valueDeclaration;
      const isRest = declaration?.dotDotDotToken !== undefined;
      const isOptional = isRest || declaration?.questionToken !== undefined;
      const type = describe(checker.getTypeOfSymbol(symbol), `${place}(${symbol.name})`, isOptional);
      return { name: symbol.name, type, ...(isOptional && { isOptional }) };
    });
    return { parameters, returns: describe(signature.getReturnType(), `${place}()`) };
  }

  function describeObject(type, place) {
    const members = checker
      .getPropertiesOfType(type)
      .filter(({ valueDeclaration }) => !isHidden(valueDeclaration))
      // The manual promises only some fields of the library's models. `program.ts` names those.
      .filter(({ name }) => !(name === 'state' && place.endsWith('.types')))
      .map((symbol) => {
        const name = checker.symbolToString(symbol);
        const isOptional = (symbol.flags & SymbolFlags.Optional) !== 0;
        const type = describe(checker.getTypeOfSymbol(symbol), `${place}.${name}`, isOptional);
        return [name, { type, ...(isOptional && { isOptional }) }];
      });
    const signatures = (kind) =>
      checker
        .getSignaturesOfType(type, kind)
        .filter(({ declaration }) => !isHidden(declaration))
        .map((signature) => describeSignature(signature, place));
    const index = checker.getIndexTypeOfType(type, ts.IndexKind.String);
    const [calls, constructors] = [SignatureKind.Call, SignatureKind.Construct].map(signatures);
    return {
      ...(type.symbol?.flags & SymbolFlags.Class && { isClass: true }),
      ...(members.length > 0 && { members: Object.fromEntries(members) }),
      ...(index !== undefined && { index: describe(index, `${place}[]`) }),
      ...(calls.length > 0 && { calls }),
      ...(constructors.length > 0 && { constructors }),
    };
  }

  function describeExports(module, prefix) {
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = prefix + exported.name;
      if (symbol.declarations?.some(ts.isSourceFile)) {
        describeExports(symbol, `${name}/`);
        continue;
      }
      if (symbol.flags & SymbolFlags.Type) {
        description.types[name] = describe(checker.getDeclaredTypeOfSymbol(symbol), name);
      }
      if (symbol.flags & SymbolFlags.Value && !exported.declarations.some(ts.isTypeOnlyImportOrExportDeclaration)) {
        const place = name in description.types ? `typeof ${name}` : name;
        description.values[name] = describe(checker.getTypeOfSymbol(symbol), place);
      }
    }
  }

  describeExports(checker.getSymbolAtLocation(program.getSourceFile(path)), '');
  // The map grows as it is walked, so this is breadth first.
  for (const [type, id] of ids) description.objects[id] = describeObject(type, id.slice(1));
  return description;
}
