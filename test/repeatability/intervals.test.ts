import { expect, test } from 'vitest';
import { estimate } from '../../dist/src/experiments/sweeps/results/estimate.js';

test("the confidence interval of 15 replications is Node 20's, and Math is left as it was", () => {
  const before = Object.getOwnPropertyDescriptors(Math);
  const values = Array.from({ length: 15 }, (_, index) => index - 7);
  expect(estimate(values, 0.95).high).toBe(2.4765863356279927);
  expect(Object.getOwnPropertyDescriptors(Math)).toEqual(before);
});
