// Two ESLint rules that hold the architecture. They count type-only and dynamic imports too, because those tie files
// together for a reader just as much. The published plug-ins leave the former out.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** The source file that a relative specifier names. Sources import each other by the names of their output. */
function fileOf(specifier, importer) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = resolve(dirname(importer), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find((path) => existsSync(path));
}

const importsByFile = new Map();

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    importsByFile.set(
      file,
      importedFiles.flatMap(({ fileName }) => fileOf(fileName, file) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from one file to another, if there is any. */
function chainOf(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that reports what `complain` says of the import of one source file by another. */
function ruleFor(complain, schema = []) {
  return {
    meta: { type: 'problem', schema },
    create(context) {
      const nameOf = (file) => relative(context.cwd, file).replaceAll(sep, '/');
      const check = ({ source }) => {
        const target = typeof source?.value === 'string' ? fileOf(source.value, context.filename) : undefined;
        const message = target && complain(context.filename, target, nameOf, ...context.options);
        if (message) context.report({ node: source, message });
      };
      return {
        'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': check,
      };
    },
  };
}

function complainOfCycle(file, target, nameOf) {
  const chain = chainOf(target, file);
  return chain && `This import closes a cycle: ${[file, ...chain].map(nameOf).join(' → ')}`;
}

/** `layers` are folders or files. Those in `closed` may import nothing from the source outside themselves. */
function complainOfLayer(file, target, nameOf, { layers, closed = [] }) {
  const [from, to] = [file, target].map((path) => layers.findLast((layer) => nameOf(path).startsWith(layer)));
  if (from === undefined || to === undefined) return 'Both files must be in a layer. See eslint.config.js.';
  if (from !== to && closed.includes(from)) return `${from} must use the public API only.`;
  return layers.indexOf(to) > layers.indexOf(from) && `${from} must not import from the higher layer ${to}.`;
}

export default {
  rules: { 'no-cycle': ruleFor(complainOfCycle), layers: ruleFor(complainOfLayer, [{ type: 'object' }]) },
};
