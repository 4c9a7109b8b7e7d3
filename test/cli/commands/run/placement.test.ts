import { expect, test } from 'vitest';
import { load, SAVED } from './allocation-files.js';

test('rules come from a table, and are checked before the run', () => {
  expect(load('time;path;worker\n2,5;node0;1\n3;node2;0\n99;node3;0', '--relocator')).toBe(SAVED);
  expect(load('time,path,worker\n99,node9,0', '--relocator').stderr).toContain('in.csv:2: No model at "node9"');
});
