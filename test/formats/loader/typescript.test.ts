import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { cli, folderWith, ROOT } from '../../support/index.js';

const REGISTER = ['--import', pathToFileURL(join(ROOT, 'dist/src/formats/loader/register.js')).href];
const PROGRAM = `import { inspect } from 'node:util';
const logs = [];
globalThis.log = (...values) => void logs.at(-1).push(inspect(values, { depth: 9, breakLength: Infinity, compact: true }));
for (const file of process.argv.slice(2)) {
  logs.push([]);
  await import(file).catch((error) => logs.at(-1).push('failed: ' + error.stack));
}
console.log(JSON.stringify(logs));`;

/** Each case is its files by name. */
function folderOfCases(cases) {
  const files = cases.flatMap((files, index) =>
    Object.entries(files).map(([name, text]) => [`${index}/${name}`, text]),
  );
  return folderWith({ 'package.json': '{ "type": "module" }', 'program.js': PROGRAM, ...Object.fromEntries(files) });
}

/** What each case logs, all in one process. */
function logsOf(folder, cases, main, flags) {
  const args = [...flags, 'program.js', ...cases.map((_, index) => `./${index}/${main}`)];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

function compile(folder) {
  const path = ts.findConfigFile(folder, (name) => name === `${folder}/tsconfig.json` && ts.sys.fileExists(name));
  const config = path === undefined ? {} : ts.readConfigFile(path, ts.sys.readFile).config;
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const usual = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext, jsx: ts.JsxEmit.React };
  ts.createProgram([join(folder, 'main.ts')], { ...usual, noLib: true, types: [], ...options }).emit();
}

test('every case of the corpus does what the output of tsc does', () => {
  const texts = readFileSync(join(ROOT, 'test/data/typescript-corpus.txt'), 'utf8').split(/^=== /m).slice(1);
  const names = texts.map((text) => text.split('\n')[0]);
  const cases = texts.map((text) =>
    Object.fromEntries(
      text
        .replace(/.*/, 'main.ts')
        .split(/^--- /m)
        .map((file) => file.split(/\n([^]*)/, 2)),
    ),
  );
  const folder = folderOfCases(cases);
  const byName = (logs) => Object.fromEntries(names.map((name, index) => [name, logs[index]]));
  const loaded = logsOf(folder, cases, 'main.ts', REGISTER);
  cases.forEach((_, index) => compile(join(folder, String(index)).replaceAll('\\', '/')));
  const compiled = logsOf(folder, cases, 'main.js', []);
  expect(compiled.filter((log) => log.length === 0 || log.at(-1).startsWith('failed'))).toEqual([]);
  expect(byName(loaded)).toEqual(byName(compiled));
});

test('what tsc would refuse or leave to a bundler has its evident meaning, and the rest is refused with its line', () => {
  const one = (text) => ({ 'main.ts': text });
  const failure = (place, reason) => expect.stringMatching(`^failed: [^]*${place}[^]*${reason}`);
  const PROPERTY = 'class C { b = this.a * 2; constructor(public a: number) {} } log(new C(4).b)';
  const [NEW, OLD] = ['export default "new"', 'export default "old"'];
  const table = [
    [one(PROPERTY), '[ 8 ]'],
    [{ ...one(PROPERTY), 'tsconfig.json': '{ "compilerOptions": { "target": "ESNext" } }' }, '[ 8 ]'],
    [one('log(new (class { b = [1].map((n) => n * this.a); constructor(public a: number) {} })(4).b)'), '[ [ 4 ] ]'],
    [
      {
        ...one('import a from "./a"; import b from "./b"; import c from "./b/"; log(a, b, c)'),
        ...{ 'a.ts': NEW, 'a.js': OLD, 'b/index.ts': NEW, 'b/index.js': OLD },
      },
      "[ 'new', 'new', 'new' ]",
    ],
    [
      {
        ...one('import a from "./plain.js"; log(a)'),
        ...{ 'plain.js': 'export { default } from "./a.js"', 'a.ts': NEW, 'a.js': OLD },
      },
      "[ 'old' ]",
    ],
    [
      {
        ...one('import a from "@/a"; import b from "#lib/a.js"; log(a, b)'),
        'lib/a.ts': NEW,
        'lib/a.js': OLD,
        'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./none/*", "./lib/*"] } } }',
        'package.json': '{ "imports": { "#lib/*": "./lib/*" } }',
      },
      "[ 'new', 'new' ]",
    ],
    [
      {
        ...one('import a = require("./a"); import b = require("./b"); import os = require("os"); log(a, b.b, !os.EOL)'),
        ...{ 'a.ts': 'export = 1', 'b.ts': 'export const b = 2' },
      },
      '[ 1, 2, false ]',
    ],
    [
      {
        ...one('import a from "./a.json"\nimport b from "./a.json" assert { type: "json" }\nlog(a, b)'),
        'a.json': '1',
      },
      '[ 1, 1 ]',
    ],
    [one('class C { override a!: number = 1; private #b = 2; c = this.#b }\nlog(new C())'), '[ C { a: 1, c: 2 } ]'],
    [
      {
        ...one(
          'import a from "p/a.json" assert {\n  type: "json" };\nimport b from "p/a.json" with { type: "json" }\nlog(a, b)',
        ),
        'node_modules/p/a.json': '1',
      },
      '[ 1, 1 ]',
    ],
    ...['', '{ "extends": "./none", "compilerOptions": { "baseUrl": 5, ', Buffer.from('// é\n{}', 'latin1')].map(
      (text) => [{ ...one(PROPERTY), 'tsconfig.json': text }, '[ 8 ]'],
    ),
    [
      one('let n = 0;\nclass C { [n++] = this.a; constructor(public a: 1) {} }'),
      failure('main.ts:2:12', 'in a constant'),
    ],
    [
      {
        ...one('export * from "./a.js"; export * from "./b.js"; log(1)'),
        ...{ 'a.ts': 'export { T } from "./main.js"', 'b.ts': 'export type T = 1' },
      },
      '[ 1 ]',
    ],
    [one('module Old { export const a = `\nmodule Net {` }\nlog(Old.a.trim())'), "[ 'module Net {' ]"],
    [one('module Old { export const a = <number>1 }\nlog(Old.a)'), '[ 1 ]'],
    [
      {
        ...one('import { atomic, sep } from "./a.js"; log(typeof atomic, typeof sep)'),
        'a.ts': 'export { atomic, Definition } from "warpdevs"; export { sep, ParsedPath } from "node:path"',
      },
      "[ 'function', 'string' ]",
    ],
    [
      one(
        'enum E {\nA }\r\nnamespace N {\rexport class C {\nb = this.a.x.y;\nconstructor(public a: any) {} } }\nnew N.C({})',
      ),
      failure('TypeError', 'main.ts:5:'),
    ],
    [one('interface I {\n}\nconst a: number = 1; throw new Error()'), failure('Error', 'main.ts:3:28')],
    [one('\n@sealed class C {}'), failure('main.ts:2:1', 'decorators')],
    [one('class C {\n\n  @bound m() {} }'), failure('main.ts:3:3', 'decorators')],
    [one('class C {\n  constructor(@inject public a: 1) {} }'), failure('main.ts:2:', 'decorators')],
    [
      one('{\n  using a = { [Symbol.dispose]: () => log(1) }; }'),
      parseInt(process.versions.node) < 24 ? failure('main.ts:2:3', 'Node 24') : '[ 1 ]',
    ],
    [{ ...one('import "./a.js"'), 'a.ts': 'const a = <number>1;\nconst b = ;' }, failure('a.ts:2:', 'expected')],
    [{ ...one('import "./a.js"'), 'a.tsx': '\nconst a = <b />;' }, failure('a.tsx:2:', 'JSX')],
    [{ ...one('import "./a.cjs"'), 'a.cts': '\nexport const a = 1;' }, failure('a.cts:2:', 'export =')],
  ];
  const cases = table.map(([files]) => files);
  expect(logsOf(folderOfCases(cases), cases, 'main.ts', REGISTER)).toEqual(table.map(([, logged]) => [logged]));
});

test.each([
  [
    'a syntax error that only V8 finds',
    { 'a.ts': 'type T = 1;\nlet a: T;\nlet a;' },
    /a\.ts:3: .*already been declared/,
  ],
  [
    'a syntax error in JavaScript',
    { 'a.ts': 'await import("./b.js")', 'b.js': 'export {};\n\n\nlet = = 1' },
    /b\.js:4: /,
  ],
  ['a missing export', { 'a.ts': '\nexport { b } from "./b.js"', 'b.ts': '' }, /a\.ts:2: .*export named 'b'/],
  ['a missing file', { 'a.ts': '\n\nimport "./b.js"' }, /a\.ts:3: Cannot find module/],
])('%s is reported with its line, in an imported file too', (_, files, message) => {
  const { status, stderr } = cli(['run', 'model.ts'], folderWith({ 'model.ts': 'import "./a.js"', ...files }));
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});
