import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, folderWith, ROOT } from '../support/index.js';
import { blocksIn, EXAMPLES, expectToPrint, PAGES, SESSIONS, textOf } from './manual.js';

test.each(blocksIn('ts'))('the code in %s comes from an example: %#', (_, code) => {
  expect(readdirSync(EXAMPLES).map((name) => readFileSync(join(EXAMPLES, name), 'utf8'))).toContainEqual(
    expect.stringContaining(code),
  );
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [
    ...textOf(page)
      .replace(/```[^]*?```|`[^`]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]+)/g),
  ].map((match) => match[1]);
  expect(links.filter((link) => !existsSync(join(ROOT, page, '..', link)))).toEqual([]);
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
