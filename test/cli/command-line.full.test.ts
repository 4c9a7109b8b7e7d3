import { describe, expect, test } from 'vitest';
import { cli, fixture, interrupt } from '../support/index.js';
import { testRunsWith } from './on-any-engine.js';

const scenarios = fixture('scenarios.ts');

test.each([
  [['run', 'fier'], 'Did you mean "fire"?'],
  [['run', 'fire', '--param', 'szie=3'], 'Did you mean "size"?'],
  [['run', 'fire', '--param', 'szie=3', '--workers', '2'], 'Did you mean "size"?'],
  [['run', 'fire', '--scheduler', 'calender'], 'Did you mean "calendar"?'],
  [['run', 'test/fixtures/scenario.ts'], 'Did you mean "scenarios.ts"?'],
  [['run', 'fire', '--untl', '3'], 'Did you mean --until?'],
  [['run', 'fire', '--param', 'size'], 'Expected key=value'],
  [['run', 'fire', '--param', 'size=big'], '"size" must be a number, not "big"'],
  [['run', 'fire', '--until', '1,5'], 'Expected a number'],
  [['run', 'fire', '--until', '-1'], 'Time starts at 0'],
  [['run', 'fire', '--workers', '0'], 'workers must be a whole number from 1 to 64'],
  [['run', 'fire', '--sync', 'eager'], 'sync must be "optimistic" or "lockstep"'],
  [['run', 'fire', '--workers', '3', '--scheduler', 'heap,calendar'], 'or a list of 3, not of 2'],
  [['run', 'fire', '--scheduler', 'heap,calendar'], '2 schedulers need --workers 2'],
  [['run', 'fire', '--workers', '2', '--state-saving', 'shalow'], 'Did you mean "shallow"?'],
  [['run', 'fire', '--workers', '2', '--history-limit', '0'], 'a number of megabytes > 0'],
  [['run', 'fire', '--virtual', '1', '--sync', 'lockstep'], 'no other --sync'],
  [['run', 'fire', '--scheduler', 'test/fixtures/samples.ts'], 'an object with a start(times) method'],
  [['run', 'package.json'], 'must end in .ts, .mts, .js or .mjs'],
  [['run'], "missing required argument 'model'"],
  [[], 'Usage: warpdevs'],
])('%j is wrong usage', (args, message) => {
  expect(cli(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('Ctrl-C in the middle of a write still gives its message', async () => {
  const { status, stderr } = await interrupt([scenarios, '--param', 'mishaps=0:chatter'], 'chatter');
  expect([status, stderr.includes('Interrupted.\n')]).toEqual([130, true]);
});

test('the report says which protocol was picked and why, and has a row for each optimistic worker', () => {
  const textOf = (...args) => cli(['run', ...args, '--workers', '2', '--threads', '2']).stdout;
  expect(textOf('fire', '--param', 'size=60', '--until', '5')).toMatch(/2 in lockstep.*\n +picked because a step had/);
  expect(textOf('phold', '--until', '5')).toMatch(
    /2 optimistic.*\n +picked because .*\n +committed +efficiency +rollbacks +memo hits +remote .*GVT rounds.*\n {2}worker 0 .*%.*\n {2}worker 1 /,
  );
});

test.each(['lockstep', 'optimistic'])('a worker that dies in %s gives status 1 and one message', (sync) => {
  const flags = ['--workers', '2', '--threads', '2', '--sync', sync];
  const { status, stderr } = cli(['run', scenarios, '--param', 'mishaps=2:exit', ...flags]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: Worker thread 1 died: [^\n]*\n$/);
});

describe.each(['lockstep', 'optimistic'])('on workers in %s', (sync) => {
  testRunsWith(['--workers', '2', '--sync', sync]);
});
