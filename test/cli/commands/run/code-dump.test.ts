import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { cli, folderWith, ROOT } from '../../../support/index.js';

/** A model with one kind for each name. */
const modelOf = (names, internal = '') => `
  import { atomic, coupled } from 'warpdevs';
  export const until = 2;
  export default coupled('Top', {}, (c) => ${JSON.stringify(names)}.forEach((name, index) => {
    c.add('part' + index, atomic({ name, state: { count: 0 }, timeAdvance: () => 1, internal(s) { ${internal} } }));
  }));`;

function dump(folder, ...args) {
  const result = cli(['run', ...args, '--dump-code', 'code'], folder);
  const names = readdirSync(join(folder, 'code')).sort();
  return { ...result, names, read: (name) => readFileSync(join(folder, 'code', name), 'utf8') };
}

test('each kind gets a formatted file, and the result of the run stays the same', () => {
  const folder = folderWith({ 'model.mjs': modelOf(['Server', 'Sink']) });
  const { names, read, stdout } = dump(folder, 'model.mjs', '--json');
  expect(names).toEqual(['Server.js', 'Sink.js']);
  expect(read('Server.js')).toMatch(/^\/\/ Written by warpdevs.*\n.*"Server"/);
  expect(read('Server.js')).toContain("\n    'Server.transition'(caller, from, to) {\n");
  expect(JSON.parse(stdout).digest).toBe(JSON.parse(cli(['run', 'model.mjs', '--json'], folder).stdout).digest);
  expect(dump(folder, 'model.mjs').names).toEqual(names);
});

test.each([
  [['--check-rollback'], 'saving'],
  [['--workers', '2', '--virtual', '1', '--memoize'], 'memoizing'],
  [['--workers', '2', '--threads', '2', '--sync', 'optimistic'], 'saving'],
])('with %j it writes the variant that runs, once for each kind', (flags, variant) => {
  const { names, read, status } = dump(folderWith({ 'model.mjs': modelOf(['A', 'A']) }), 'model.mjs', ...flags);
  expect(status).toBe(0);
  expect(names).toEqual([`A-2.${variant}.js`, `A.${variant}.js`]);
  expect(read(names[0])).toContain("// Saves the model's state in the undo log.");
});

test('hostile and equal names give safe and distinct files', () => {
  const kinds = ['../up', '/', 'a', 'A', 'a', 'a-2', 'CON', '-rf', '*/\nthrow 1', 'é', 'e\u0301', '語'.repeat(300)];
  const folder = folderWith({ 'model.mjs': modelOf(kinds) });
  const { names, read } = dump(folder, 'model.mjs');
  expect(readdirSync(folder).sort()).toEqual(['code', 'model.mjs']);
  expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(kinds.length);
  expect(names).toEqual(expect.arrayContaining(['_up.js', 'a.js', 'A-2.js', 'a-3.js', '_CON.js', '_-rf.js']));
  for (const name of names) expect(parse(read(name), { ecmaVersion: 2022 }).body).toHaveLength(1);
});

test('it replaces neither an input, nor another file, nor what a link leads to', () => {
  const model = modelOf(['Model', 'Notes', 'Link']);
  const folder = folderWith({ 'package.json': '{"type":"module"}', 'code/Model.js': model, 'code/Notes.js': 'mine' });
  symlinkSync('../outside.js', join(folder, 'code/Link.js'));
  const { names, read } = dump(folder, 'code/Model.js');
  expect(names).toEqual(['Link-2.js', 'Link.js', 'Model-2.js', 'Model.js', 'Notes-2.js', 'Notes.js']);
  expect([read('Model.js'), read('Notes.js')]).toEqual([model, 'mine']);
  expect(readdirSync(folder)).not.toContain('outside.js');
});

test.each([
  [[], 'a_b.js'],
  [['--workers', '2', '--sync', 'lockstep'], 'a_b.js'],
])("a run with %j that fails writes its code, and shows only the user's frames", (flags, name) => {
  const folder = folderWith({ 'model.mjs': modelOf(['a/b', 'a/b'], 'throw new Error("broken");') });
  const { names, status, stderr } = dump(folder, 'model.mjs', ...flags);
  expect([status, names]).toEqual([1, ['a_b-2.js', name]]);
  expect(stderr.trim().split('\n')).toEqual([expect.stringContaining('broken'), expect.stringContaining('model.mjs:')]);
});

test.each([
  ['crystal.ma', ['crystal_cell.js', expect.stringMatching(/^crystal_.*\.rules\.js$/)]],
  ['gpt.ddml.json', ['gpt.diagram.js', 'processor.diagram.js', 'Processor.js']],
  ['party.ts', ['Guest.js']],
])('it writes the code of %s', (example, expected) => {
  const { names, status } = dump(folderWith({}), join(ROOT, 'docs/examples', example), '--until', '10');
  expect(status).toBe(0);
  expect(names).toEqual(expect.arrayContaining(expected));
});

test.each([
  [['--dump-code', 'file'], 'file is not a folder'],
  [['--dump-code', 'code', '--workers', '2', '--cluster', 'nats://127.0.0.1:1'], 'cannot be used with --cluster'],
])('%j is refused before the run', (flags, reason) => {
  const { status, stderr, stdout } = cli(['run', 'fire', ...flags], folderWith({ file: '' }));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(reason);
});
