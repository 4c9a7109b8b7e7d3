import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { CLI, cli, cliJson, fixture, folderWith, interrupt, resultOf, ROOT } from '../../../support/index.js';
import { savedIn, saving, works } from './saving.js';

const FORMATS = ['verbose', 'xml', 'cell', 'vcd', 'csv', 'jsonl'];
const traces = FORMATS.flatMap((format) => ['--trace', `${format}=trace.${format}`]);
const WAYS = [
  [],
  ['--workers', '2', '--sync', 'optimistic'],
  ['--workers', '3', '--sync', 'lockstep'],
  ['--scheduler', 'heap'],
];

test('killed at random moments and resumed on any workers, a run ends with the digest and the traces of an unbroken one', async () => {
  const interrupts = Array.from({ length: 400 }, (_, index) => `${index * 17.25} in "number ${index}"\n`).join('');
  const [whole, broken] = [0, 1].map(() => folderWith({ 'in.txt': interrupts }));
  const args = [works, '--until', '7000', '--interrupts', 'in.txt', ...traces];
  const expected = cliJson(args, whole);
  let kills = 0;
  for (let isDone = false, seed = 1; !isDone && kills < 8; kills += +!isDone) {
    const before = savedIn(broken).at(-1);
    const child = spawn(
      process.execPath,
      [CLI, 'run', ...args, ...saving, '--checkpoint-every', '0.02', ...WAYS[kills % 4]],
      { cwd: broken, stdio: 'ignore' },
    );
    const closed = once(child, 'close');
    await vi.waitUntil(() => savedIn(broken).at(-1) !== before || child.exitCode !== null, {
      timeout: 60_000,
      interval: 5,
    });
    await setTimeout((seed = (seed * 48271) % 2147483647) % 60);
    child.kill('SIGKILL');
    const [status] = await closed;
    expect(status ?? 0).toBe(0);
    isDone = status === 0;
  }
  expect(kills).toBeGreaterThan(1);
  expect(resultOf(cliJson([...args, ...saving], broken))).toEqual(resultOf(expected));
  for (const format of FORMATS) {
    const [first, second] = [whole, broken].map((cwd) => readFileSync(join(cwd, `trace.${format}`)));
    expect([format, second.length, second.equals(first)]).toEqual([format, first.length, true]);
  }
  expect(readdirSync(join(broken, 'saved')).length).toBeLessThanOrEqual(3);
});

test.each(WAYS.slice(0, 3).map((flags) => [flags]))('Ctrl-C writes a last checkpoint, with %j', async (flags) => {
  const folder = join(folderWith({}), 'saved');
  const args = ['phold', '--param', 'nodes=64'];
  const { status, stderr } = await interrupt(
    [...args, '--until', '1e9', '--progress', '--checkpoint', folder, ...flags],
    'transitions/s',
  );
  expect(status).toBe(130);
  const until = String(Number(/Saved a checkpoint at time (\S+) in/.exec(stderr)[1]) + 1);
  expect(resultOf(cliJson([...args, '--until', until, '--checkpoint', folder, '--resume']))).toEqual(
    resultOf(cliJson([...args, '--until', until])),
  );
});

test('damaged checkpoints are passed over with a warning', () => {
  const cwd = folderWith({});
  for (const until of ['5', '10', '15']) cliJson([works, '--until', until, ...saving], cwd);
  const [, second, third] = savedIn(cwd).map((name) => join(cwd, 'saved', name));
  truncateSync(third, 100);
  writeFileSync(second, readFileSync(second).fill(7, 400, 401));
  const { stdout, stderr } = cli(['run', works, '--until', '7', '--json', ...saving], cwd);
  expect(stderr).toMatch(
    /^warning: .*000003.* cut short\. It is passed over\.\nwarning: .*000002.* checksum is wrong\. .*\n$/,
  );
  expect(resultOf(JSON.parse(stdout))).toEqual(resultOf(cliJson([works, '--until', '7'])));
});

test('a checkpoint of another run is refused by name, and stays', () => {
  const cwd = folderWith({});
  cliJson([works, ...saving, '--trace', 'csv=trace.csv'], cwd);
  const trace = readFileSync(join(cwd, 'trace.csv'), 'utf8');
  for (const [args, message] of [
    [['chain', ...saving], 'the model file is "works" there, and "chain" here'],
    [[works, '--param', 'stopAt=3', ...saving], 'the parameter "stopAt" is -1 there, and 3 here'],
    [[works, '--seed', '2', '--workers', '2', ...saving], 'the seed is 1 there, and 2 here'],
    [[works, '--formalism', 'classic', ...saving], 'the formalism is parallel there'],
    [[works, '--checkpoint', 'saved'], 'has checkpoints already'],
    [[works, '--resume'], '--resume needs --checkpoint'],
  ]) {
    expect(cli(['run', ...args, '--trace', 'csv=trace.csv'], cwd)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
  expect([savedIn(cwd).length, readFileSync(join(cwd, 'trace.csv'), 'utf8')]).toEqual([1, trace]);
  writeFileSync(join(cwd, 'trace.csv'), trace.replaceAll('line', 'LINE'));
  expect(cli(['run', works, ...saving, '--trace', 'csv=trace.csv'], cwd).stderr).toContain(
    'not the file that the checkpoint',
  );
});

test('a run that had met its condition stays stopped when it is resumed', () => {
  const cwd = folderWith({});
  const [first, again] = [0, 1].map(() => cliJson([works, '--param', 'stopAt=5', ...saving], cwd));
  expect([first.stopped, again.stopped, resultOf(again)]).toEqual(['condition', 'condition', resultOf(first)]);
});

test('a disk that takes no more loses no earlier checkpoint, and no report', () => {
  const cwd = folderWith({});
  cliJson(['phold', '--until', '1', ...saving], cwd);
  const before = readFileSync(join(cwd, 'saved', savedIn(cwd)[0]));
  // A limit on the size of files fails a write half way, as a full disk does.
  const command = `ulimit -f 16; exec "$@"`;
  const args = [process.execPath, CLI, 'run', 'phold', '--until', '200', ...saving, '--checkpoint-every', '0'];
  const { status, stdout, stderr } = spawnSync('sh', ['-c', command, 'sh', ...args], { cwd, encoding: 'utf8' });
  expect(stderr).toMatch(
    /^warning: No checkpoint was written, and the run goes on: Cannot write .*\nerror: Cannot write [^\n]*\n$/,
  );
  expect([status, stdout.includes('digest')]).toEqual([1, true]);
  expect(readdirSync(join(cwd, 'saved')).map((name) => readFileSync(join(cwd, 'saved', name)).equals(before))).toEqual([
    true,
  ]);
});

test.each([
  [
    'works',
    [works, '--workers', '2', '--trace', 'vcd=trace.vcd', '--trace', 'cell=trace.cell', '--trace', 'verbose=trace.txt'],
  ],
  ['hive', [fixture('hive.ts')]],
])('a checkpoint of version 1 still resumes: %s', (name, args) => {
  const [whole, resumed] = [folderWith({}), folderWith({})];
  cpSync(join(ROOT, 'test/data/checkpoints-1', name), resumed, { recursive: true });
  expect(cli(['run', ...args, '--until', '1', ...saving], resumed).stderr).toContain('no earlier than the clock, 6');
  expect(resultOf(cliJson([...args, '--until', '12', ...saving], resumed))).toEqual(
    resultOf(cliJson([...args, '--until', '12'], whole)),
  );
  for (const file of readdirSync(whole))
    expect(readFileSync(join(resumed, file), 'utf8')).toBe(readFileSync(join(whole, file), 'utf8'));
});
