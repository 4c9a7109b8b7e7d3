import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliJson, folderWith } from '../../support/index.js';
import { folderWithModel, GRID, paramsOf, ranIn, read, RESUME, savedSweep, stored, sweep } from './support.js';

test("replications are the runs of successive seeds, and intervals follow Student's t", () => {
  const folder = folderWithModel();
  const [a, b] = ['7', '8'].map((seed) => cliJson(['model.mjs', '--seed', seed], folder).summary.sum);
  const { measures } = JSON.parse(sweep(folder, '--seed 7 --replications 2 --confidence 0.9 --json').stdout).points[0];
  expect(Object.keys(measures)).toEqual(['sum', 'nested.time']);
  expect(measures.sum.mean).toBeCloseTo((a + b) / 2, 12);
  // With one degree of freedom, t is Cauchy's distribution.
  expect(measures.sum.high - measures.sum.mean).toBeCloseTo((Math.tan(0.45 * Math.PI) * Math.abs(a - b)) / 2, 6);
});

test('a sweep saved in version 1 goes on', () => {
  const folder = savedSweep();
  const { stderr } = sweep(folder, RESUME);
  expect(ranIn(stderr)).toEqual(['ran 3']);
  expect(stderr).toContain('no finite number for "never"');
  expect(read(folder, 'out/runs.csv')).toBe('x,seed,twice,never,error\n1,1,2,NaN,\n2,1,4,NaN,\n3,1,6,NaN,\n');
});

test('a sweep saved in version 2 goes on, with a warning about another Math, unless an import was edited', () => {
  const folder = folderWith({
    'model.mjs': stored(2, 'model.mjs'),
    'factor.mjs': stored(2, 'factor.mjs').replace('2', '3'),
    'out/sweep.jsonl': stored(2, 'sweep.jsonl').replace(/"tanh":-?\d+/, '"tanh":1'),
  });
  expect(sweep(folder, RESUME)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/factor\.mjs.* has changed/),
  });
  writeFileSync(join(folder, 'factor.mjs'), stored(2, 'factor.mjs'));
  const { stderr } = sweep(folder, RESUME);
  expect([ranIn(stderr), stderr]).toEqual([['ran 3'], expect.stringMatching(/other results for .*Math\.tanh/)]);
  expect(read(folder, 'out/runs.csv')).toBe('x,seed,twice,error\n1,1,2,\n2,1,4,\n3,1,6,\n');
});

test('a flag overrides a parameter file', () => {
  const folder = folderWithModel({ grid: GRID });
  expect(paramsOf(sweep(folder, '--params grid --param x=5 --replications 1 --json'))).toEqual([
    { x: 5, text: 'é, #1' },
  ]);
});
