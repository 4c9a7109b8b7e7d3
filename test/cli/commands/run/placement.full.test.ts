import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, resultOf, ROOT } from '../../../support/index.js';
import { CLEAN, load, RING, SAVED } from './allocation-files.js';

test.each([
  ['as it was saved in version 1', readFileSync(join(ROOT, 'test/data/allocation-1.csv'))],
  ['with semicolons, a byte-order mark and CRLF', `\ufeff${SAVED.replaceAll(',', ';').replaceAll('\n', '\r\n')}`],
  ['as UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  [
    'with quotes, other columns and empty rows',
    'My plan,,\n"Worker",Note,Path\n1.0,"a, b",""\n,,\n0,,node1\n 0 ,,node2',
  ],
])('an allocation loads %s', (_, content) => {
  expect(load(content)).toBe(SAVED);
});

test.each([
  [SAVED.replace('node2', 'nod2'), 'in.csv:5: No model at "nod2"'],
  [SAVED.replace('node1,0', 'node1,2'), 'in.csv:4: the worker must be a whole number from 0 to 1, not 2'],
  [SAVED.replace('node1,0', 'node1,'), 'in.csv:4: the worker must be a plain number'],
  [SAVED.replace('node3,1\n', ''), 'in.csv gives no worker for "node3"'],
  [SAVED.replace('allocation 1', 'allocation 2'), 'needs a newer warpdevs'],
  ['node0,1', 'in.csv:1: expected a header with the columns path, worker'],
  ['path,worker\n"node0,1\n', 'Quote Not Closed'],
])('a mistake is named: %#', (content, message) => {
  expect(load(content)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.each(['lockstep', 'optimistic'])(
  'the ring is relocated by its activity in %s, with the result of one core',
  (sync) => {
    const args = ['ring', '--param', 'work=300000', '--until', '80'];
    const report = cliJson([...args, '--workers', '2', '--sync', sync, '--relocator', 'activity']);
    expect([resultOf(report), report.parallel.relocations > 0]).toEqual([resultOf(cliJson(args)), true]);
  },
);

test('the dynamic allocator tries the model on a thread of its own', () => {
  const cwd = folderWith({});
  cliJson(
    [
      'ring',
      '--until',
      '1',
      '--workers',
      '2',
      '--allocator',
      'dynamic',
      '--activity',
      'own',
      '--param',
      'work=0',
      '--param',
      'lap=1e9',
      '--save-allocation',
      'a.csv',
    ],
    cwd,
  );
  const heavy = readFileSync(join(cwd, 'a.csv'), 'utf8').split('\n').slice(2, 22);
  expect(Math.abs(heavy.filter((row) => row.endsWith(',0')).length - 10)).toBeLessThanOrEqual(1);
});

test('the activity is saved as CSV, alike on one core and on workers', () => {
  const cwd = folderWith({});
  const [here, there] = [[], ['--workers', '2']].map((flags) => {
    cliJson([...RING, '--activity', 'own', '--save-activity', 'a.csv', ...flags], cwd);
    return readFileSync(join(cwd, 'a.csv'), 'utf8');
  });
  expect(here).toMatch(/^item,from,to,amount\nmessages,node0.out.token,node1.in.token,\d+\n/);
  expect(there).toBe(here);
});

test.each([
  [['--workers', '2', '--allocator', 'block'], 'Did you mean "blocks"?'],
  [['--workers', '2', '--relocator', 'activity', '--activity-view', 'futur'], 'Did you mean "future"?'],
  [['--workers', '2', '--activity-view', 'last'], '--activity-view needs --relocator activity'],
  [['--workers', '2', '--allocator', 'none.csv'], 'Cannot read none.csv'],
  [['--save-allocation', 'a.csv'], '--save-allocation needs --workers'],
])('%j is wrong usage', (flags, message) => {
  expect(cli(['run', ...RING, ...flags])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
