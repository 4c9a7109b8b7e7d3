// Uses the package as a newcomer would: installed outside the checkout. The installs need the npm registry or its cache.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fixture, ROOT } from './support/index.js';

const scratch = mkdtempSync(join(tmpdir(), 'warpdevs-package-'));
const source = join(scratch, 'source');
const packed = join(scratch, 'packed');
const examples = join(ROOT, 'docs/examples');
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)|^GIT_(DIR|INDEX)/.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function install(folder, from) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--omit=optional', '--prefer-offline', '--no-audit', '--no-fund', from);
  cpSync(examples, folder, { recursive: true });
}

beforeAll(() => {
  // Packing rebuilds, so it happens in a copy, away from the build that other tests are using.
  for (const file of run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file !== '' && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  }
  run(source, 'git', 'init');
  run(source, 'git', 'add', '.');
  run(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Snapshot',
  );
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  install(packed, join(source, run(source, 'npm', 'pack', '--silent').trim()));
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test(
  'installed from a git URL, it gives the digest of the packed package, on workers too',
  { timeout: 600_000 },
  () => {
    const folder = join(scratch, 'cloned');
    install(folder, `git+file://${source}`);
    const digestIn = (cwd, ...flags) =>
      JSON.parse(run(cwd, 'npx', 'warpdevs', 'run', 'shop.ts', '--until', '500', '--json', ...flags)).digest;
    expect([digestIn(folder), digestIn(folder, '--workers', '2')]).toEqual(Array(2).fill(digestIn(packed)));
  },
);

test('it needs no native addon, and exports little', () => {
  expect(
    readdirSync(join(packed, 'node_modules'), { recursive: true }).filter((file) => file.endsWith('.node')),
  ).toEqual([]);
  const exportsOf = (name) =>
    run(packed, 'node', '-e', `import('${name}').then((all) => console.log(Object.keys(all).join(' ')))`).trim();
  expect(exportsOf('warpdevs')).toBe(
    'KEEP_SCHEDULE ModelError Simulation atomic coupled field port registerClass tracer',
  );
  expect(exportsOf('warpdevs/library')).toBe(
    'Collector Generator Server Tally TimeWeightedTally levelStatistics scriptOf serverOf',
  );
  expect(exportsOf('warpdevs/cells')).toBe('cellSpace readCells');
  expect(exportsOf('warpdevs/files')).toBe('checkpointFolder interruptFile traceFile');
  expect(exportsOf('warpdevs/parallel')).toBe('ParallelSimulation VirtualCluster');
});

test("its types accept the manual's examples, and refuse wrong ports, fields, parameters and messages", () => {
  cpSync(fixture('types.ts'), join(packed, 'types.ts'));
  writeFileSync(
    join(packed, 'tsconfig.json'),
    JSON.stringify({
      compilerOptions: {
        strict: true,
        noEmit: true,
        declaration: true,
        module: 'nodenext',
        target: 'es2022',
        types: [],
      },
    }),
  );
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
    cwd: packed,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

describe('the manual', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
  const blocks = (language) =>
    pages.flatMap((page) =>
      [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map((match) => [
        page,
        match[1],
      ]),
    );
  const sessions = blocks('console').flatMap(([page, text]) =>
    text
      .split(/^\$ /m)
      .slice(1)
      .map((session) => [page, ...session.trimEnd().split('\n')]),
  );

  test.each(blocks('ts'))('the code in %s comes from an example: %#', (_, code) => {
    expect(readdirSync(examples).map((name) => readFileSync(join(examples, name), 'utf8'))).toContainEqual(
      expect.stringContaining(code),
    );
  });

  // Figures of speed vary, and "…" stands for lines that are left out.
  test.each(sessions)('%s shows what "%s" prints', { timeout: 600_000 }, (_, command, ...shown) => {
    const { stdout } = spawnSync(`${command} 2>&1`, { cwd: packed, env, shell: true, encoding: 'utf8' });
    const escaped = shown.map((line) => line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
    const patterns = escaped.map((line) =>
      line === '…' ? '(.*\\n)*' : `${line.replace(/^( {2}(seconds|speed)) .*/, '$1 .*')}\\n`,
    );
    expect(stdout).toMatch(new RegExp(`^${patterns.join('')}$`));
  });

  test.each(pages)('the links of %s lead somewhere', (page) => {
    const links = [
      ...textOf(page)
        .replace(/```[^]*?```|`[^`]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]+)/g),
    ].map((match) => match[1]);
    expect(links.filter((link) => !existsSync(join(ROOT, page, '..', link)))).toEqual([]);
  });
});
