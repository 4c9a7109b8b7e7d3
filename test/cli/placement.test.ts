import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/index.js';
import { CLEAN, load, SAVED } from './allocation-files.js';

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

test('rules come from a table, and are checked before the run', () => {
  expect(load('time;path;worker\n2,5;node0;1\n3;node2;0\n99;node3;0', '--relocator')).toBe(SAVED);
  expect(load('time,path,worker\n99,node9,0', '--relocator').stderr).toContain('in.csv:2: No model at "node9"');
});
