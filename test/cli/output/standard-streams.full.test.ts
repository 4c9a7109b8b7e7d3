import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, folderWith } from '../../support/index.js';
import { shell } from '../shell.js';

const RUN = 'W run printing.mjs --param width=1000';
const LOCKSTEP = '--workers 2 --sync lockstep';
const TIME_WARP = '--workers 2 --sync optimistic';

/** Prints 20 MB, and leaves a file once it is half way. */
const MARKING = `import { writeFileSync } from 'node:fs';
import { atomic } from 'warpdevs';
export const until = 2000;
export const summary = () => ({ n: 1 });
export default atomic({
  name: 'Printer',
  state: { n: 0 },
  timeAdvance: () => 1,
  internal(s) {
    if (s.n === 1000) writeFileSync('half', '');
    console.log(\`job \${s.n++}\`.padEnd(10_000));
  },
});`;

test.each([
  'run marking.mjs',
  'run marking.mjs --json',
  'sweep marking.mjs --replications 1',
  'run marking.mjs --threads 1 --sync lockstep',
])('"%s" waits for a reader that has stalled, and loses no line', (command) => {
  const reader = 'read first; sleep 1.5; ls half; grep -c ^job';
  expect(shell(`W ${command} 2>&1 | (${reader}) 2>/dev/null`, { 'marking.mjs': MARKING })).toMatchObject({
    status: 0,
    stdout: '1999\n',
  });
});

test('under Time Warp, a slow reader gets the lines of one core', () => {
  const { read } = shell(`${RUN} --until 3000 --json 2> one >/dev/null
    ${RUN} --until 3000 ${TIME_WARP} | (sleep 2; grep ^job > two)`);
  expect([read('one').length, read('two') === read('one')]).toEqual([6000 * 1001, true]);
});

test.each([LOCKSTEP, '--real-time --speed 1000', '--json 2>&1', '--trace csv=/dev/fd/1'])(
  'with %s, an endless run without files ends when its reader leaves',
  (flags) => expect(shell(`${RUN} ${flags} | head -c 1`)).toMatchObject({ status: 0, stderr: '' }),
);

test.each([TIME_WARP, '--real-time --speed 1000'])('with %s, a run whose reader leaves is saved', (flags) => {
  const { status, cwd } = shell(`${RUN} ${flags} --checkpoint saved | head -c 1`);
  expect([status, readdirSync(join(cwd, 'saved'))]).toEqual([1, ['checkpoint-000001.msgpack']]);
});

// It ends by itself, after about a second.
const KEEPING = `import { writeFileSync } from 'node:fs';
import { atomic } from 'warpdevs';
export default atomic({
  name: 'A',
  state: { n: 0 },
  timeAdvance: (s) => (s.n < 100 ? 1 : Infinity),
  internal(s) {
    console.log(String(s.n++).padEnd(10_000));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  },
});
export const summary = ({ time }) => (writeFileSync('result.txt', String(time)), { time });`;

test.each([
  'run keeping.mjs',
  'run keeping.mjs --threads 1 --sync lockstep',
  'run keeping.mjs --real-time --speed 1000 --until 100',
  'sweep keeping.mjs --replications 1 2>&1',
])('"%s" lets the model write its own file after the reader has left', (command) => {
  const { status, read } = shell(`W ${command} | head -c 1`, { 'keeping.mjs': KEEPING });
  expect([status, read('result.txt')]).toEqual([0, '100']);
});

test('a run without an end time finishes its trace after the reader has left', () => {
  const { status, stderr, read } = shell(
    'W run keeping.mjs --trace csv=t.csv | head -c 1; W run keeping.mjs --trace csv=whole.csv >o',
    {
      'keeping.mjs': KEEPING,
    },
  );
  expect([status, read('t.csv')]).toEqual([0, read('whole.csv')]);
  expect(stderr).toMatch(/^warning: .* goes on to finish its files. It has no end time, and Ctrl-C stops it.\n$/);
});

test('a sweep ends when its reader leaves, unless it has files to finish', () => {
  const sweep = 'W sweep printing.mjs --param width=1000 --replications 2';
  expect(shell(`${sweep} 2>&1 | head -c 1`).status).toBe(0);
  const { status, read } = shell(`ln -s far out; ${sweep} --until 1000 --out out 2>&1 | head -c 1`);
  expect([status, read('far/runs.csv').trim().split('\n').length]).toEqual([0, 3]);
});

test('a failure keeps its status when nobody reads of it', () => {
  expect(shell('W run printing.mjs --seed 0.5 2>&1 | true').status).toBe(2);
});

test.each([
  '--help',
  'list',
  'graph ring',
  'run printing.mjs',
  'sweep ring --replications 1 --until 1',
  'serve --port 0',
])('"%s" ends with one line if standard output is full', (command) => {
  expect(shell(`W ${command} > /dev/full`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot write to standard output: ENOSPC.*\n$/),
  });
});

test('Ctrl-C saves a run that waits for its reader', async () => {
  const cwd = folderWith({ 'marking.mjs': MARKING });
  const child = spawn(process.execPath, [CLI, 'run', 'marking.mjs', '--until', '1e9', '--checkpoint', 'saved'], {
    cwd,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'readable');
  await setTimeout(2000);
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[0], readdirSync(join(cwd, 'saved'))]).toEqual([
    130,
    ['checkpoint-000001.msgpack'],
  ]);
});
