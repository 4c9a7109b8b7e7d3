import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import {
  identifier,
  join,
  js,
  literal,
  names,
  onlyIf,
  reference,
  textOf,
} from '../../../dist/src/core/code/builder.js';
import { evaluate } from '../../../dist/src/core/code/evaluate.js';
import { ROOT } from '../../support/index.js';

const run = (code, given = {}) => evaluate({ name: 'test', tags: [], description: '' }, code, given);

describe('templates', () => {
  test('take code, lists of code, numbers and booleans', () => {
    const lines = [1, 2].map((index) => js`sum += x${index};`);
    expect(textOf(js`${lines} return ${true};`)).toBe('sum += x1;\nsum += x2; return true;');
    expect(textOf(js`f(${join([js`a`, js`b`])}${onlyIf(false, js`, c`)})`)).toBe('f(a, b)');
  });

  test.each([-1, -0, 0, 1e21, -1e-7, NaN, Infinity, -Infinity])('keep the number %s after a minus sign', (number) => {
    expect(run(js`return -${number};`)).toBe(-number);
  });

  test('refuse plain text at run time too', () => {
    expect(() => js`return ${'1'};`).toThrow('only as a literal');
    expect(() => js`${['1']}`).toThrow('only as a literal');
    expect(() => identifier('a; b')).toThrow('is not an identifier');
  });

  test('spell out references and their members', () => {
    const bound = reference(js`bound`);
    expect(textOf(js`${bound.undoLog.running} = ${bound.constructor.name};`)).toBe(
      'bound.undoLog.running = bound.constructor.name;',
    );
    expect(textOf(names().state.step)).toBe('state.step');
    expect(textOf(names(js`this.$`).clock)).toBe('this.$clock');
    expect(() => bound['a-b']).toThrow('is not an identifier');
  });

  test('give back any text that went in as a literal, in code or in a comment', () => {
    const sign = fc.constantFrom(...'"\'`\\\n\r\u2028\u2029\0\ud800', '${', '*/', '//', ';throw 1;', 'a');
    fc.assert(
      fc.property(fc.string({ unit: sign }), (text) => {
        expect(run(js`// ${literal(text)}\nreturn ${literal(text)};`)).toBe(text);
      }),
      { seed: 1 },
    );
  });
});

describe('the compiler', () => {
  const file = joinPath(ROOT, 'test/core/code/snippet.ts').replaceAll('\\', '/');
  const GOOD = [
    'js`${bound.undoLog.running} = ${bound.timeNext}[model] + ${local.state.workCount};`;',
    'js`${given.strictObject}(${literal(String(1))}, ${bound[`column${Math.abs(1)}`]});`;',
  ];
  const BAD = [
    'js`${bound.undoLog.runing}`;',
    'js`${bound.timeNxt}`;',
    'js`${local.state.workCont}`;',
    'js`${given.strictObjct}`;',
    'js`${bound.colum0}`;',
    'js`${bound.undoLog.headers}`; // It is private.',
    'js`${String(1)}`;',
    'onlyIf(true, "text");',
  ];
  const text = [
    "import { js, literal, onlyIf } from '../../../dist/src/core/code/builder.js';",
    "import { bound, local } from '../../../dist/src/core/kernel/codegen/binding.js';",
    "import { given } from '../../../dist/src/core/kernel/codegen/runtime.js';",
    ...GOOD,
    ...BAD,
  ].join('\n');
  const read = (name) => (name === file ? text : ts.sys.readFile(name));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2023.d.ts'],
      types: [],
    }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '',
    getScriptSnapshot: (name) => (read(name) === undefined ? undefined : ts.ScriptSnapshot.fromString(read(name))),
  });
  const lineAt = (position) => text.split('\n')[text.slice(0, position).split('\n').length - 1];

  test('refuses a misspelt binding, and plain text in place of code', () => {
    expect(service.getSemanticDiagnostics(file).map(({ start }) => lineAt(start))).toEqual(BAD);
  });

  test.each([
    ['undo-log.d.ts', 'running'],
    ['step-state.d.ts', 'timeNext'],
    ['step-state.d.ts', 'workCount'],
  ])('renames a member in %s, %s, in the templates too', (name, member) => {
    const source = service
      .getProgram()
      .getSourceFiles()
      .find(({ fileName }) => fileName.endsWith(`/${name}`));
    const places = service.findRenameLocations(
      source.fileName,
      source.text.indexOf(` ${member}:`) + 1,
      false,
      false,
      {},
    );
    const inTemplates = places.filter(({ fileName }) => fileName === file);
    expect(inTemplates.map(({ textSpan }) => textSpan.start)).toEqual([text.indexOf(member)]);
  });
});
