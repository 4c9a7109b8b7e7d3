import { spawnSync } from 'node:child_process';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, cli, folderWith, ROOT } from '../../support/index.js';

const MODEL = `import { atomic, coupled } from 'warpdevs';
import { rate } from './rates.js';
const Idle = atomic({ name: 'Idle' });
export default coupled('Pair', {}, (pair) => void ['a', 'b'].map((name) => pair.add(name, Idle)));
export const summary = () => ({ rate });`;
const REGISTER = pathToFileURL(join(ROOT, 'dist/src/formats/loader/register.js')).href;

test.each([
  ['threads', [CLI, 'run', 'model.ts', '--workers', '2', '--threads', '2']],
  ['a sweep', [CLI, 'sweep', 'model.ts', '--workers', '2']],
  ['a program', ['--import', REGISTER, 'program.ts']],
])('Node has nothing to say about loading TypeScript for %s', (_, args) => {
  const cwd = folderWith({
    'model.ts': MODEL,
    'rates.ts': 'export const rate: number = 2;',
    'program.ts': `import { ParallelSimulation } from 'warpdevs/parallel';
      await (await ParallelSimulation.start('model.ts', { workers: 2 })).close();`,
  });
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
});

test('JavaScript gets the file that it names, and one warning if its source is newer', () => {
  const folder = folderWith({
    'model.mjs': MODEL,
    'rates.js': 'export const rate = 1;',
    'rates.ts': 'export const rate = 2;',
  });
  utimesSync(join(folder, 'rates.js'), 1, 1);
  const { stdout, stderr } = cli(['run', 'model.mjs', '--workers', '2', '--json'], folder);
  expect(JSON.parse(stdout).summary).toEqual({ rate: 1 });
  expect(stderr).toMatch(/^warning: .*rates\.js, which is older than .*rates\.ts[^\n]*\n$/);
});
