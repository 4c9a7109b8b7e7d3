import { join } from 'node:path';
import { expect } from 'vitest';
import cases from '../../bench/expected.json';
import factoryCases from '../../bench/expected-factory.json';
import { nameOf } from '../../bench/workloads.js';
import { ROOT } from '../support/index.js';

export const workloads = [...cases, ...factoryCases.slice(0, 2)].map((workload, index) => ({
  ...workload,
  index,
  name: nameOf(workload),
}));

export const fileOf = (model) =>
  join(ROOT, 'dist/src/benchmarks', ['fire', 'factory'].includes(model) ? `${model}/index.js` : `${model}.js`);

export function expectResultOfAdevs(result, { transitions, messages, summary }) {
  expect(result).toMatchObject({ transitions, messages });
  expect(Object.keys(result.summary)).toEqual(Object.keys(summary));
  for (const [name, value] of Object.entries(summary))
    expect(Math.abs(result.summary[name] - value)).toBeLessThanOrEqual(1e-9 * value);
}
