import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../support/index.js';

export const EXAMPLES = join(ROOT, 'docs/examples');

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`)
    .sort(),
];

/** The API reference is generated from the source, so its blocks of code are declarations and not examples. */
export const WRITTEN_PAGES = PAGES.filter((page) => !page.startsWith('docs/reference/api/'));

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each is `[page, text]`. */
export const blocksIn = (language) =>
  WRITTEN_PAGES.flatMap((page) =>
    [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map((match) => [
      page,
      match[1],
    ]),
  );

/** Each is `[page, command, ...lines]`. Later commands of a page may need the files of earlier ones. */
export const SESSIONS = blocksIn('console').flatMap(([page, text]) =>
  text
    .split(/^\$ /m)
    .slice(1)
    .map((session) => [page, ...session.trimEnd().split('\n')]),
);

/** Runs a command in a project that has the package. Figures of speed vary, and "…" stands for lines that are left out. */
export function expectToPrint(cwd, command, shown) {
  // This is what npx would run, after half a second of its own.
  const direct = command.replaceAll('npx warpdevs', 'node_modules/.bin/warpdevs');
  const { stdout } = spawnSync(`${direct} 2>&1`, { cwd, shell: true, encoding: 'utf8' });
  const escaped = shown.map((line) => line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const patterns = escaped.map((line) =>
    line === '…' ? '(.*\\n)*' : `${line.replace(/^( {2}(seconds|speed)) .*/, '$1 .*')}\\n`,
  );
  expect(stdout).toMatch(new RegExp(`^${patterns.join('')}$`));
}
