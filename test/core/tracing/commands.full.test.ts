import { expect, test } from 'vitest';
import { spaceWith } from '../../support/cdpp.js';
import { cli, folderWith } from '../../support/index.js';

test('a run warns at the start if its end is too late for the timescale', () => {
  const folder = folderWith({ 'a.ma': spaceWith('rule : 1 1 { t }') });
  const flags = ['--until', '1e5', '--trace', 'vcd=a.vcd', '--trace-option', 'timescale=1fs'];
  const { status, stderr } = cli(['run', 'a.ma', ...flags], folder);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*timescale 1fs .* time 100000/)]);
});
