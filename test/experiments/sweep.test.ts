import { spawn } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CLI, cli, cliJson, folderWith, ROOT } from '../support/index.js';

const QUEUE = join(ROOT, 'docs/examples/queue.ts');
const MODEL = `import { existsSync } from 'node:fs';
import { atomic, field } from 'warpdevs';
export const params = { x: 0, text: '' };
export const until = 10;
export const stopWhen = ({ text }) => ({ '': (s) => text === 'early' && s.throws === 3 });
export function checkParams({ x }) {
  if (x < 0) throw new RangeError('x is negative');
}
export default ({ x, text }) => atomic({
  name: 'Dice',
  state: { sum: 0, throws: 0, rng: field.random() },
  timeAdvance: () => 1,
  internal(s) {
    if (text === 'throw') throw new Error('broken on purpose');
    if (text === 'exit') process.exit(3);
    while (x === 3 && existsSync('hold'));
    s.throws++;
    s.sum += x + s.rng.next();
  },
});
export function summary(run, { x }) {
  console.log('ran ' + x);
  return { sum: run.stateOf('').sum, nested: { time: run.time }, name: 'no number' };
}`;

const folderWithModel = (files = {}) => folderWith({ 'model.mjs': MODEL, ...files });
const sweep = (folder, flags) => cli(['sweep', 'model.mjs', ...flags.split(' ')], folder);
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const filesOf = (folder, out) => ['means.csv', 'runs.csv', 'plot.svg'].map((name) => read(folder, `${out}/${name}`));
const ranIn = (stderr) => (stderr.match(/^ran .*/gm) ?? []).sort();
const paramsOf = ({ stdout }) => JSON.parse(stdout).points.map(({ params }) => params);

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

test("replications are the runs of successive seeds, and intervals follow Student's t", () => {
  const folder = folderWithModel();
  const [a, b] = ['7', '8'].map((seed) => cliJson(['model.mjs', '--seed', seed], folder).summary.sum);
  const { measures } = JSON.parse(sweep(folder, '--seed 7 --replications 2 --confidence 0.9 --json').stdout).points[0];
  expect(Object.keys(measures)).toEqual(['sum', 'nested.time']);
  expect(measures.sum.mean).toBeCloseTo((a + b) / 2, 12);
  // With one degree of freedom, t is Cauchy's distribution.
  expect(measures.sum.high - measures.sum.mean).toBeCloseTo((Math.tan(0.45 * Math.PI) * Math.abs(a - b)) / 2, 6);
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
  const stored = (name) => read(ROOT, `test/data/sweep-v1/${name}`);
  const saved = (change = (text) => text) =>
    folderWith({ 'model.mjs': stored('model.mjs'), 'out/sweep.jsonl': change(stored('sweep.jsonl')) });
  const FLAGS = '--param x=1..3 --replications 1 --out out --resume';

  test('goes on', () => {
    const folder = saved();
    const { stderr } = sweep(folder, FLAGS);
    expect(ranIn(stderr)).toEqual(['ran 3']);
    expect(stderr).toContain('no finite number for "never"');
    expect(read(folder, 'out/runs.csv')).toBe('x,seed,twice,never,error\n1,1,2,NaN,\n2,1,4,NaN,\n3,1,6,NaN,\n');
  });

  test('repeats what is torn or changed, once', () => {
    const folder = saved((text) => text.replace('"twice","2"', '"twice","9"').slice(0, -10));
    const { stderr } = sweep(folder, FLAGS);
    expect(stderr).toContain('sweep.jsonl:2 is damaged');
    expect(ranIn(stderr)).toEqual(['ran 1', 'ran 2', 'ran 3']);
    expect(ranIn(sweep(folder, FLAGS).stderr)).toEqual([]);
  });

  test('is refused by name for another sweep, and stays as it is', () => {
    const folder = saved();
    const refusal = (flags) => {
      const { status, stderr } = sweep(folder, flags);
      return `${status} ${stderr}`;
    };
    expect(refusal(FLAGS.replace('..3', '..4'))).toMatch(/^2 .*"x" is 1,2,3 there, and 1,2,3,4 here/);
    expect(refusal(`${FLAGS} --seed 5`)).toMatch(/^2 .*--seed is 1 there, and 5 here/);
    expect(refusal(FLAGS.replace(' --resume', ''))).toMatch(/^2 .*Add --resume/);
    writeFileSync(join(folder, 'model.mjs'), stored('model.mjs').replace('2 *', '3 *'));
    expect(refusal(FLAGS)).toMatch(/^2 .*the model file's text/);
    expect(read(folder, 'out/sweep.jsonl')).toBe(stored('sweep.jsonl'));
    expect(
      sweep(
        saved((text) => text.replace('"version":1', '"version":2')),
        FLAGS,
      ).stderr,
    ).toContain('has version 2');
  });
});

describe('parameter files', () => {
  const SAVED = '\ufeff# grid\r\n\r\n\tx\t=\t0.1..0.3:0.1, 2..1  # loads\r\ntext = "é, #1"\r\n';

  test.each(['utf8', 'utf16le'])('read in %s, with CRLF, tabs and comments', (encoding) => {
    const folder = folderWithModel({ grid: Buffer.from(SAVED, encoding) });
    expect(paramsOf(sweep(folder, '--params grid --replications 1 --workers 1 --json'))).toEqual(
      [0.1, 0.2, 0.3, 2, 1].map((x) => ({ x, text: 'é, #1' })),
    );
  });

  test('yield to a flag', () => {
    const folder = folderWithModel({ grid: SAVED });
    expect(paramsOf(sweep(folder, '--params grid --param x=5 --replications 1 --json'))).toEqual([
      { x: 5, text: 'é, #1' },
    ]);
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
