import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { cli, folderWith } from '../support/index.js';

test.each([
  ['profile', 'fire', '--param', 'size=40', '--until', '100'],
  ['speedup', 'ring', '--param', 'work=1000', '--until', '40', '--rounds', '1', '--workers', '1,2'],
])('%s says so if other threads want all the cores', { timeout: 600_000 }, (...args) => {
  const rivals = Array.from({ length: availableParallelism() }, () => new Worker('for (;;);', { eval: true }));
  onTestFinished(async () => void (await Promise.all(rivals.map((rival) => rival.terminate()))));
  const folder = folderWith({});
  const { stdout, stderr } = cli([...args, '--json'], folder, 600_000);
  const { machine, warnings, survey } = JSON.parse(stdout);
  expect([machine.isBusy, warnings]).toEqual([true, [expect.stringContaining('the machine is busy')]]);
  expect(stderr).toBe(`warning: ${warnings[0]}\n`);
  expect(readFileSync(join(folder, `${args[0]}.svg`), 'utf8')).toContain('the machine is busy');
  expect(survey?.activity.heaviestModel).toBeUndefined();
});
