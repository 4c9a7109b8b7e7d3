import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { PRINTING } from '../../cli/shell.js';
import { CLI, folderWith } from '../../support/index.js';

test('timed runs drop what a model prints, and keep the report and the error', () => {
  const cwd = folderWith({ 'm.mjs': PRINTING });
  const run = (...flags) =>
    spawnSync(
      process.execPath,
      [CLI.replace(/main\.js$/, 'entry-points/quiet-main.js'), 'run', 'm.mjs', '--json', ...flags],
      {
        cwd,
        encoding: 'utf8',
      },
    );
  const { stdout, stderr } = run('--until', '5');
  expect([JSON.parse(stdout).time, stderr]).toEqual([5, '']);
  expect(run('--param', 'height=1')).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: .*height/) });
});
