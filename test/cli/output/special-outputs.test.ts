import fs, { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../../../dist/src/files/writing/atomic-write.js';
import { folderWith } from '../../support/index.js';
import { shell } from '../shell.js';

const RUN = 'W run printing.mjs --until 1';

test('links are written through, even if they are chained or lead to nothing yet', () => {
  const { cwd, read, status } = shell(`
    mkdir far; echo old > far/a.csv; chmod 600 far/a.csv
    ln -s a.csv far/link; ln -s far/link activity; ln -s far/t.csv trace; ln -s far/saved saved
    ${RUN} --save-activity activity --trace csv=trace --checkpoint saved`);
  expect([status, readdirSync(join(cwd, 'far'), { recursive: true }).sort()]).toEqual([
    0,
    ['a.csv', 'link', 'saved', 'saved/checkpoint-000001.msgpack', 't.csv'],
  ]);
  expect(
    ['activity', 'far/link', 'trace', 'saved'].filter((name) => !lstatSync(join(cwd, name)).isSymbolicLink()),
  ).toEqual([]);
  expect([read('far/a.csv'), lstatSync(join(cwd, 'far/a.csv')).mode & 0o777]).toEqual([
    expect.stringContaining('activity,b'),
    0o600,
  ]);
});

test('a FIFO is written to, and so is a descriptor that is open for appending', () => {
  const { cwd, read, status } = shell(`
    mkfifo fifo; timeout 100 cat fifo > heard & echo earlier | tee log > three; ln -s /dev/fd/1 stdout
    ${RUN} --save-activity fifo --trace csv=stdout --trace jsonl=/dev/fd/3 >> log 3>> three; wait`);
  expect([status, lstatSync(join(cwd, 'fifo')).isFIFO(), read('heard')]).toEqual([
    0,
    true,
    expect.stringContaining('activity,b'),
  ]);
  expect(read('log')).toMatch(/^earlier\n[^]*job 0[^]*time,[^]*digest/);
  expect(read('three')).toMatch(/^earlier\n(\{.*\}\n){4}$/);
});

test('the report is printed even if a file cannot be saved after all', () => {
  const model = `import { rmdirSync } from 'node:fs';
    export { default, params } from './printing.mjs';
    export const summary = () => rmdirSync('gone');`;
  expect(shell('mkdir gone; W run m.mjs --until 1 --save-activity gone/a.csv', { 'm.mjs': model })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('digest'),
    stderr: 'error: Cannot write gone/a.csv: there is no folder gone\n',
  });
});

test('on Windows, a rename over a file that is briefly open is tried again', () => {
  const folder = folderWith({ 'a.csv': 'old' });
  const rename = vi.spyOn(fs, 'renameSync');
  for (const code of ['EPERM', 'EBUSY', 'EACCES']) {
    rename.mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code });
    });
  }
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  syncBuiltinESMExports();
  onTestFinished(() => (vi.restoreAllMocks(), syncBuiltinESMExports()));
  writeAtomically(join(folder, 'a.csv'), 'new');
  expect([rename.mock.calls.length, readdirSync(folder), readFileSync(join(folder, 'a.csv'), 'utf8')]).toEqual([
    4,
    ['a.csv'],
    'new',
  ]);
});
