import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, ROOT } from '../../../support/index.js';
import { namedEverywhere, ODD_NAMES } from '../odd-names.js';
import { drawn, randomCase } from './random-diagrams.js';
import { diagram, example, exampleText, filesOf, part, VERSION_1 } from '../support.js';

test('the code passes strict tsc, the linter and Prettier, and runs as the diagrams do', { timeout: 300_000 }, () => {
  const named = Object.assign({}, ...ODD_NAMES.map((name, index) => namedEverywhere(name, `odd${index}`)));
  const random = Object.fromEntries(
    fc.sample(randomCase, { seed: 8, numRuns: 60 }).map((given, index) => [`random${index}`, drawn(given).subject]),
  );
  const stems = [
    ...ODD_NAMES.map((_, index) => `odd${index}`),
    ...Object.keys(random),
    'line',
    'crossing',
    'gpt',
    'network',
  ];
  const all = diagram('coupled', { until: 30, components: stems.map((stem) => part(stem, stem)) });
  const { compilerOptions } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.json'), 'utf8').replace(/^ *\/\/.*/gm, ''));
  const folder = folderWith({
    ...Object.fromEntries(
      Object.entries(filesOf({ ...named, ...random, all })).map(([name, text]) => [`src/${name}`, text]),
    ),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, types: [], noEmit: true },
      include: ['src'],
    }),
  });
  const sources = join(folder, 'src');
  cpSync(VERSION_1, sources, { recursive: true });
  cpSync(join(ROOT, 'docs/examples'), sources, {
    recursive: true,
    filter: (path) => /(examples|\.ddml\.json)$/.test(path),
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/warpdevs'));
  expect(cli(['generate', 'all.ddml.json'], sources)).toMatchObject({ status: 0, stderr: '' });
  const tool = (path, ...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [join(ROOT, 'node_modules', path), ...args], {
      cwd: folder,
      encoding: 'utf8',
    });
    return status === 0 ? '' : `${status} ${stdout}${stderr}`;
  };
  expect(tool('typescript/bin/tsc')).toBe('');
  // The linter takes a field named toString for the method, wherever it is read.
  const ignored = ['--ignore-pattern', `src/odd${ODD_NAMES.indexOf('toString')}{,-plain}.ts`];
  // The layers are those of this project's own folders.
  const config = ['--config', join(ROOT, 'eslint.config.js'), '--rule', 'imports/layers: off'];
  expect(tool('eslint/bin/eslint.js', ...config, ...ignored, 'src')).toBe('');
  expect(tool('prettier/bin/prettier.cjs', '--config', join(ROOT, '.prettierrc.json'), '--check', 'src/*.ts')).toBe('');
  expect(cliJson(['all.ts'], sources).digest).toBe(cliJson(['all.ddml.json'], sources).digest);
});

test('it leaves alone a file that was written by hand, or for another diagram', () => {
  const folder = folderWith({ 'station.ts': 'mine', 'other/processor.ddml.json': exampleText('station') });
  expect(cli(['generate', example('network'), '--out', '.'], folder).status).toBe(1);
  expect(readdirSync(folder)).toEqual(['other', 'station.ts']);
  const statuses = [example('processor'), 'other/processor.ddml.json'].map(
    (file) => cli(['generate', file, '--out', '.'], folder).status,
  );
  expect(statuses).toEqual([0, 1]);
});

test('a CD++ component has no code', () => {
  const { status, stderr } = cli(['generate', join(VERSION_1, 'borrowing.ddml.json'), '--out', folderWith({})]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('"thrice" is a CD++ model')]);
});
