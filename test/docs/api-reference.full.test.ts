import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { errorsIn, programOf } from '../release/describe-types.js';
import { folderWith, ROOT } from '../support/index.js';

const pagesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
const committed = pagesIn(join(ROOT, 'docs/reference/api'));

function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return { status, printed: stdout + stderr };
}

test('every export and public member has a doc comment, and `npm run docs` would change nothing', () => {
  const folder = folderWith({});
  expect(node(ROOT, '.ci/api-reference.mjs', folder)).toEqual({ status: 0, printed: '' });
  expect(pagesIn(folder)).toEqual(committed);
});

// An example without imports is a fragment, which cannot run alone.
test('the examples that have imports compile and run', () => {
  const examples = [
    ...Object.values(committed)
      .join('')
      .matchAll(/^```ts\n(import [^]*?)^```/gm),
  ];
  expect(examples.length).toBeGreaterThan(0);
  const files = Object.fromEntries(examples.map(([, code], index) => [`example${index}.ts`, code]));
  const imports = Object.keys(files).map((name) => `await import('./${name}');\n`);
  const folder = folderWith({ ...files, 'main.mjs': imports.join(''), 'package.json': '{ "type": "module" }' });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/warpdevs'));

  const texts = Object.fromEntries(Object.entries(files).map(([name, code]) => [join(folder, name), code]));
  const program = programOf(texts);
  expect(Object.keys(texts).flatMap((path) => errorsIn(program, path))).toEqual([]);
  expect(node(folder, '--import', 'warpdevs/register', 'main.mjs')).toMatchObject({ status: 0 });
});
