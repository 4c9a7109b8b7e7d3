import { join } from 'node:path';
import { expect, test } from 'vitest';
import cases from '../../bench/expected.json';
import factoryCases from '../../bench/expected-factory.json';
import { argumentsOf, nameOf } from '../../bench/workloads.js';
import { cli, cliJson, FULL, parallelSetups, resultOf, ROOT, runParallel, SCHEDULERS } from '../support/index.js';

const workloads = [...cases, ...factoryCases.slice(0, 2)].map((workload, index) => ({
  ...workload,
  index,
  name: nameOf(workload),
}));

test.each(workloads)('$name until $until matches adevs, however it runs', { timeout: 1_800_000 }, async (workload) => {
  const { model, params, until, transitions, messages, summary, headline, index } = workload;
  const run = (...flags) => {
    const report = cliJson([model, ...argumentsOf(workload), ...flags]);
    return { ...resultOf(report), summary: report.summary };
  };
  const first = run();
  expect(first).toMatchObject({ transitions, messages });
  expect(Object.keys(first.summary)).toEqual(Object.keys(summary));
  for (const [name, value] of Object.entries(summary))
    expect(Math.abs(first.summary[name] - value)).toBeLessThanOrEqual(1e-9 * value);

  const isSampled = headline && !FULL;
  for (const scheduler of isSampled ? [] : SCHEDULERS) expect(run('--scheduler', scheduler)).toEqual(first);
  const file = join(ROOT, 'dist/src/models', ['fire', 'factory'].includes(model) ? `${model}/index.js` : `${model}.js`);
  const savings = model === 'factory' ? ['deep', 'msgpack'] : ['deep', 'msgpack', 'shallow', 'assign'];
  const setups = isSampled ? [{ workers: 2 }] : parallelSetups(index, savings);
  for (const setup of setups) expect(await runParallel(file, { ...setup, params }, until ?? Infinity)).toEqual(first);
});

test.each([1, 2, 3, 6].flatMap((width) => [1, 2, 9].map((depth) => [width, depth])))(
  'DEVStone %i × %i has its closed-form counts',
  async (width, depth) => {
    const { default: devstone } = await import('../../dist/src/models/devstone.js');
    const { Simulation } = await import('warpdevs');
    const firings = (type) => {
      const { internal, confluent } = new Simulation(devstone({ type, width, depth })).run().transitions;
      return internal + confluent - 1;
    };
    expect(firings('LI')).toBe((width - 1) * (depth - 1) + 1);
    expect(firings('HI')).toBe((width * (width - 1) * (depth - 1)) / 2 + 1);
    expect(firings('HO')).toBe(firings('HI'));
  },
);

test("phold's work changes its state, but not its events", () => {
  const [idle, busy] = [0, 50].map((work) =>
    cliJson(['phold', '--param', 'nodes=32', '--param', `work=${work}`, '--until', '20']),
  );
  expect(busy.transitions).toEqual(idle.transitions);
  expect(busy.digest).not.toBe(idle.digest);
});

test('the integer form of the Lehmer generator equals its definition', async () => {
  const { draw } = await import('../../dist/src/models/lehmer.js');
  for (const start of [1, 32767, 32768, 44488, 2 ** 30, 2147483646]) {
    const s = { lehmer: start };
    let exact = start;
    for (let round = 0; round < 50_000; round++) {
      exact = (48271 * exact) % 2147483647;
      if (draw(s) !== exact / 2147483647) break;
    }
    expect(s.lehmer).toBe(exact);
  }
});

test.each([
  [['devstone', '--param', 'type=XX'], 'type must be one of LI, HI, HO, HOmod'],
  [['devstone', '--param', 'width=100000', '--param', 'depth=100000'], 'the limit is 15000000'],
  [['fire', '--param', 'size=2.5'], 'size must be a whole number'],
  [['phold', '--param', 'nodes=8'], 'coupled to itself'],
])('%j is refused', (args, message) => {
  expect(cli(['run', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
