import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, folderWith } from '../../support/index.js';
import { read } from './support.js';

const LINES = 100_000;
const MODEL = `import { existsSync } from 'node:fs';
import { atomic } from 'warpdevs';
export const until = ${LINES};
export default atomic({ name: 'A', timeAdvance: () => 1, internal: () => console.log('a job has left') });
export function summary() {
  while (!existsSync('go'));
  return 1;
}`;

function startSweep(files = {}) {
  const cwd = folderWith({ 'model.mjs': MODEL, ...files });
  const child = spawn(process.execPath, [CLI, ...'sweep model.mjs --replications 1 --out out'.split(' ')], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { cwd, child };
}

test('what a run prints leaves the process before the run is over', async () => {
  let text = '';
  startSweep().child.stderr.on('data', (data) => (text += data));
  await expect.poll(() => text.length, { timeout: 60_000 }).toBe(LINES * 'a job has left\n'.length);
});

test('a sweep whose readers have left still writes its files', async () => {
  const { cwd, child } = startSweep({ go: '' });
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(read(cwd, 'out/runs.csv')).toBe('seed,value,error\n1,1,\n');
});
