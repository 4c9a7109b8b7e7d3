import { expect, test } from 'vitest';
import { shell } from '../shell.js';

// Its lines are wide enough to overfill any pipe.
const RUN = 'W run printing.mjs --param width=1000';

test('a run without files ends when its reader leaves', () => {
  expect(shell(`${RUN} | head -c 5`)).toMatchObject({ status: 0, stdout: 'job 0', stderr: '' });
});

test('a run with an end time finishes its files', () => {
  const { status, read } = shell(`${RUN} --until 2000 --trace jsonl=t.jsonl --save-activity a.csv | head -c 1`);
  expect([status, read('t.jsonl').split('\n').length, read('a.csv')]).toEqual([
    0,
    4003,
    expect.stringContaining('activity,b'),
  ]);
});

test('a run with checkpoints is saved, and fails', () => {
  const { status, stderr, read } = shell(`${RUN} --checkpoint saved --trace jsonl=t.jsonl | head -c 1`);
  const [, time] = /^Saved a checkpoint at time (\d+) in saved.*\nerror: .* standard output was closed\n$/.exec(stderr);
  expect([status, read('t.jsonl').split('\n').length]).toEqual([1, 2 * time + 3]);
});

test('a full standard output gets one line', () => {
  expect(shell(`${RUN} --until 0 --json > /dev/full`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot write to standard output: ENOSPC.*\n$/),
  });
});
