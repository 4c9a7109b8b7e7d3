import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { CLI, cli, fixture, folderWith } from '../../../support/index.js';
import { CLEAN, EAR, run } from './interrupt-files.js';

const works = fixture('works.ts');

test('a trace without a file is printed, and stays out of the JSON', () => {
  const args = ['run', works, '--until', '1', '--trace', 'verbose', '--trace-models', '*.source, line_1_0.delay'];
  expect(cli(args).stdout.match(/(IN|EX)TERNAL/g)).toEqual(['INTERNAL', 'EXTERNAL', 'INTERNAL', 'INTERNAL']);
  const { stdout, stderr } = cli([...args, '--json']);
  expect([JSON.parse(stdout).time, stderr.includes('INTERNAL')]).toEqual([1, true]);
});

describe('interrupts', () => {
  test('in real time they come at their times, and the report says how late', () => {
    const report = JSON.parse(run(CLEAN, '--real-time', '--speed', '50', '--until', '4').stdout);
    expect(report).toMatchObject({ time: 4, messages: 4, lateness: { mostMs: expect.any(Number) } });
  });

  test('standard input interrupts a run in real time, and a slip only gets a warning', async () => {
    const cwd = folderWith({ 'ear.mjs': EAR });
    const child = spawn(process.execPath, [CLI, 'run', 'ear.mjs', '--real-time', '--interrupts', '-', '--json'], {
      cwd,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of Object.keys(output)) child[name].on('data', (data) => (output[name] += data));
    child.stdin.end('dor x\ndoor hello\near.in bye');
    expect((await once(child, 'close'))[0]).toBe(0);
    expect(JSON.parse(output.stdout).summary.flatMap((bag) => bag.slice(1))).toEqual(['hello', 'bye']);
    expect(output.stderr).toMatch(/^warning: standard input:1: .*Did you mean "door"\?\n$/);
  });
});
