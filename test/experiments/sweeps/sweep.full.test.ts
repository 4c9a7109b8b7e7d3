import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CLI, cli, ROOT } from '../../support/index.js';
import { filesOf, folderWithModel, GRID, paramsOf, ranIn, read, RESUME, savedSweep, stored, sweep } from './support.js';

const QUEUE = join(ROOT, 'docs/examples/queue.ts');

test('M/M/1 at load 0.8: the intervals cover the analytic values', () => {
  const { stdout } = cli(['sweep', QUEUE, '--param', 'load=0.8', '--replications', '20', '--json']);
  const { timeInSystem, jobsPresent } = JSON.parse(stdout).points[0].measures;
  for (const [{ low, high }, analytic] of [
    [timeInSystem, 1 / (1 - 0.8)],
    [jobsPresent, 0.8 / (1 - 0.8)],
  ]) {
    expect(low).toBeLessThan(analytic);
    expect(high).toBeGreaterThan(analytic);
    expect(high - low).toBeLessThan(0.1 * analytic);
  }
});

test('failed points are reported, the others go on, and no byte depends on the workers', () => {
  const folder = folderWithModel();
  const [one, three] = [1, 3].map((workers) =>
    sweep(
      folder,
      `--param x=-1,1 --param text=throw,exit,early,=<&> --replications 2 --json --workers ${workers} --out ${workers}`,
    ),
  );
  expect([three.stdout, ...filesOf(folder, '3')]).toEqual([one.stdout, ...filesOf(folder, '1')]);
  expect(one.status).toBe(1);
  expect(one.stderr).toContain(
    '12 of 16 runs failed\n  x=-1 text=throw --seed 1 and 1 more: Wrong parameters: x is negative',
  );
  const [thrown, exited, early, plain] = JSON.parse(one.stdout).points.slice(4);
  expect(thrown.failures[1]).toEqual({ seed: 2, error: expect.stringContaining('broken on purpose') });
  expect(exited.failures[0].error).toMatch(/thread died.*3/);
  expect([early, plain].map(({ measures }) => measures['nested.time'].mean)).toEqual([3, 10]);
  expect(read(folder, '1/means.csv')).toContain("\n1,'=<&>,nested.time,2,10,0,10,10,0\n");
  expect(read(folder, '1/plot.svg')).toContain('text==&lt;&amp;&gt;</text>');
});

test.each(['SIGINT', 'SIGKILL'])('after %s it resumes, and repeats no finished run', async (signal) => {
  const folder = folderWithModel({ hold: '' });
  const flags = '--param x=1..4 --replications 2 --workers 1 --out';
  const child = spawn(process.execPath, [CLI, 'sweep', 'model.mjs', ...flags.split(' '), 'cut'], { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  await expect.poll(() => read(folder, 'cut/sweep.jsonl').split('\n'), { timeout: 60_000 }).toHaveLength(6);
  child.kill(signal);
  expect(await new Promise((resolve) => child.on('exit', resolve))).toBe(signal === 'SIGINT' ? 130 : null);
  rmSync(join(folder, 'hold'));
  const resumed = sweep(folder, `${flags} cut --resume`);
  expect(ranIn(resumed.stderr)).toEqual(['ran 3', 'ran 3', 'ran 4', 'ran 4']);
  const { stdout } = sweep(folder, `${flags} whole`);
  expect([resumed.stdout, ...filesOf(folder, 'cut')]).toEqual([stdout, ...filesOf(folder, 'whole')]);
});

describe('a sweep saved in version 1', () => {
  test('repeats what is torn or changed, once', () => {
    const folder = savedSweep((text) => text.replace('"twice","2"', '"twice","9"').slice(0, -10));
    const { stderr } = sweep(folder, RESUME);
    expect(stderr).toContain('sweep.jsonl:2 is damaged');
    expect(ranIn(stderr)).toEqual(['ran 1', 'ran 2', 'ran 3']);
    expect(ranIn(sweep(folder, RESUME).stderr)).toEqual([]);
  });

  test('is refused by name for another sweep, and stays as it is', () => {
    const folder = savedSweep();
    const refusal = (flags) => {
      const { status, stderr } = sweep(folder, flags);
      return `${status} ${stderr}`;
    };
    expect(refusal(RESUME.replace('..3', '..4'))).toMatch(/^2 .*"x" is 1,2,3 there, and 1,2,3,4 here/);
    expect(refusal(`${RESUME} --seed 5`)).toMatch(/^2 .*--seed is 1 there, and 5 here/);
    expect(refusal(RESUME.replace(' --resume', ''))).toMatch(/^2 .*Add --resume/);
    writeFileSync(join(folder, 'model.mjs'), stored(1, 'model.mjs').replace('2 *', '3 *'));
    expect(refusal(RESUME)).toMatch(/^2 .*the model file's text/);
    expect(read(folder, 'out/sweep.jsonl')).toBe(stored(1, 'sweep.jsonl'));
    expect(
      sweep(
        savedSweep((text) => text.replace('"version":1', '"version":3')),
        RESUME,
      ).stderr,
    ).toContain('has version 3');
  });
});

describe('parameter files', () => {
  test.each(['utf8', 'utf16le'])('read in %s, with CRLF, tabs and comments', (encoding) => {
    const folder = folderWithModel({ grid: Buffer.from(GRID, encoding) });
    expect(paramsOf(sweep(folder, '--params grid --replications 1 --workers 1 --json'))).toEqual(
      [0.1, 0.2, 0.3, 2, 1].map((x) => ({ x, text: 'é, #1' })),
    );
  });

  test.each([
    ['\nx 1', 'grid:2: expected key=value'],
    ['x=1\nx=2', 'grid:2: "x" is already set at grid:1'],
    ['x= # none', 'grid:1: "x" has no value'],
    ['x=0.5..0.9', 'grid:1: "0.5..0.9" needs a step'],
    ['x=0,5, 0,8', 'grid:1: 0 is listed twice'],
    ['x=0..1e12', 'the limit is 100000'],
    ['x=1..1000\ntext=1..1000', 'The grid has 1000000 points'],
    ['txt=1', 'no parameter "txt". Did you mean "text"?'],
    ['x=1,two', '"x" must be a number, not "two"'],
  ])('%j is refused', (grid, message) => {
    const { status, stderr } = sweep(folderWithModel({ grid }), '--params grid');
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
