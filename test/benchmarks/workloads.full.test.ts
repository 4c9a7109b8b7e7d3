import { expect, test } from 'vitest';
import { argumentsOf } from '../../bench/workloads.js';
import { cliJson, FULL, parallelSetups, resultOf, runInSetups } from '../support/index.js';
import { expectResultOfAdevs, fileOf, workloads } from './workloads.js';

test.each(workloads)(
  '$name until $until matches adevs on the command line and on threads',
  { timeout: 1_800_000 },
  async (workload) => {
    const { model, params, until, headline, index } = workload;
    const report = cliJson([model, ...argumentsOf(workload)]);
    const first = { ...resultOf(report), summary: report.summary };
    expectResultOfAdevs(first, workload);
    const savings = model === 'factory' ? ['deep', 'msgpack'] : ['deep', 'msgpack', 'shallow', 'assign'];
    const setups = headline && !FULL ? [{ workers: 2 }] : parallelSetups(index, savings);
    expect(await runInSetups(fileOf(model), setups, { params }, until ?? Infinity)).toEqual(setups.map(() => first));
  },
);
