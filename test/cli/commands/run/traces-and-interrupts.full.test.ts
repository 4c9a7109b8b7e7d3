import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CLI, cli, cliJson, fixture, folderWith, SCHEDULERS } from '../../../support/index.js';
import { CLEAN, run } from './interrupt-files.js';

const works = fixture('works.ts');

test.each([
  [['phold', '--param', 'nodes=48', '--until', '150']],
  [['fire', '--param', 'size=140', '--until', '3']],
  [['factory', '--param', 'lines=3', '--until', '60', '--formalism', 'classic']],
])('the trace of %j is the same for every scheduler and number of workers', (args) => {
  const cwd = folderWith({});
  const traceWith = (...flags) => (
    cliJson([...args, '--trace', 'jsonl=trace', ...flags], cwd),
    readFileSync(join(cwd, 'trace'))
  );
  const expected = traceWith();
  expect(expected.length).toBeGreaterThan(100_000);
  for (const flags of [
    ['--scheduler', 'minimal-list'],
    ['--workers', '8', '--sync', 'lockstep', '--scheduler', SCHEDULERS.join()],
    ['--workers', '8', '--sync', 'optimistic', '--scheduler', SCHEDULERS.join()],
    ['--workers', '2', '--sync', 'optimistic', '--memoize'],
  ]) {
    expect([flags, traceWith(...flags).equals(expected)]).toEqual([flags, true]);
  }
});

test('a printed trace of an endless run ends when its reader leaves', async () => {
  const child = spawn(process.execPath, [CLI, 'run', works, '--until', '1e12', '--trace', 'csv']);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect((await once(child, 'close'))[0]).toBe(0);
});

test('a trace that cannot be written ends the run with its name', () => {
  expect(cli(['run', works, '--trace', 'csv=/dev/full'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot write the trace \/dev\/full: ENOSPC[^\n]*\n$/),
  });
});

test.each([
  [['--trace', 'verbos'], 'Did you mean "verbose"?'],
  [['--trace', 'csv=a', '--trace', 'xml=./a'], './a is in use already'],
  [['--trace', `csv=${works}`], 'is in use already'],
  [['--trace', 'csv=no/such/folder'], 'Cannot write the trace no/such/folder'],
  [['--trace-models', 'a'], '--trace-models needs --trace'],
  [['--real-time', '--workers', '2'], '--real-time needs one core'],
  [['--real-time', '--speed', '0'], 'speed must be a number > 0'],
  [['--interrupts', 'none.txt'], 'There is no interrupt file none.txt'],
  [['--formalism', 'clasic'], 'formalism must be "parallel" or "classic"'],
])('%j is wrong usage', (flags, message) => {
  expect(cli(['run', works, ...flags], folderWith({}))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each(['lockstep', 'optimistic'])('a structure that changes is refused up front in %s', (sync) => {
  expect(cli(['run', fixture('hive.ts'), '--workers', '2', '--sync', sync])).toMatchObject({
    status: 2,
    stderr: 'error: This model can change its structure, which needs one core. Run it without workers\n',
  });
});

describe('interrupts', () => {
  test.each([
    ['clean', CLEAN],
    ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    [
      'with tabs, comments, blank lines and no final newline',
      `# note\n\n${CLEAN.replace(/^(\S+) (\S+) /gm, ' $1\t$2 \t')
        .replaceAll('\n', '\t\r\r')
        .trimEnd()}`,
    ],
  ])('a file %s gives its messages', (_, content) => {
    expect(JSON.parse(run(content).stdout).summary).toEqual([
      [1, 'é, two words'],
      [2.5, { id: 1 }, 1000],
      [3, '7'],
    ]);
  });

  test.each([
    ['1 door a\n\n0.5 door b', 'in.txt:3: the time must be a number no earlier than 1'],
    ['1,5 door a', 'in.txt:1: expected "time port value"'],
    ['1 door', 'in.txt:1: expected a port and a value'],
    ['1 door a\n2 dor b', 'in.txt:2: "Room" has no input "dor". Did you mean "door"?'],
    ['1 door {id: 1}', 'in.txt:1: the value starts like JSON'],
    [Buffer.from('1 door é', 'latin1'), 'in.txt:1: this is not UTF-8'],
  ])('a mistake is named with its line: %#', (content, message) => {
    expect(run(content)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
