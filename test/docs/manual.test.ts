import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, folderWith, ROOT } from '../support/index.js';
import { blocksIn, EXAMPLES, expectToPrint, SESSIONS, textOf, WRITTEN_PAGES } from './manual.js';

test.each(blocksIn('ts'))('the code in %s comes from an example: %#', (_, code) => {
  expect(readdirSync(EXAMPLES).map((name) => readFileSync(join(EXAMPLES, name), 'utf8'))).toContainEqual(
    expect.stringContaining(code),
  );
});

test.each(['tutorials', 'guides', 'reference', 'internals'])('the pages in docs/%s are found', (folder) => {
  expect(WRITTEN_PAGES).toContainEqual(expect.stringContaining(`docs/${folder}/`));
});

test('every file and folder of the source that a page names exists', () => {
  const named = WRITTEN_PAGES.flatMap(
    (page) => textOf(page).match(/(?<=`)(src|native-free|test)\/[\w./-]*(?=`)/g) ?? [],
  );
  expect(named).toContain('src/core/kernel/kernel.ts');
  expect(named.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test('every command that a page shows after a prompt is among those that are run', () => {
  const shown = WRITTEN_PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^ *\$ (.*)/gm)].map(([, command]) => [page, command]),
  );
  expect(SESSIONS.map(([page, command]) => [page, command])).toEqual(shown);
});

test("the README's figures of speed and memory are those of the performance page", () => {
  const figuresIn = (text) => text.match(/\d[\d.]*(×| MB)/g);
  const [, speed] = /^## Speed$([^]*?)^## /m.exec(textOf('README.md'));
  // The page's tables give their unit of memory in the heading.
  const page = textOf('docs/reference/performance.md').replace(/(\d) \|/g, '$1 MB |');
  expect(figuresIn(page)).toEqual(expect.arrayContaining(figuresIn(speed)));
});

// The test of the package runs the commands of all pages.
test('the commands of the tutorial print what it shows', () => {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' });
  cpSync(EXAMPLES, folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/warpdevs'));
  symlinkSync(CLI, join(folder, 'node_modules/.bin/warpdevs'));
  const sessions = SESSIONS.filter(([page]) => page === 'docs/tutorials/first-model.md');
  expect(sessions.length).toBeGreaterThan(0);
  for (const [, command, ...shown] of sessions) expectToPrint(folder, command, shown);
});
