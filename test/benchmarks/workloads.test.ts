import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { cli, cliJson, FULL, resultOf, SCHEDULERS } from '../support/index.js';
import { expectResultOfAdevs, fileOf, workloads } from './workloads.js';

test.each(workloads.filter(({ headline }) => FULL || !headline))(
  '$name until $until matches adevs under every scheduler',
  { timeout: 1_800_000 },
  async (workload) => {
    const exported = await import(fileOf(workload.model));
    const params = { ...exported.params, ...workload.params };
    const definition = exported.default(params);
    const results = SCHEDULERS.map((scheduler) => {
      const simulation = new Simulation(definition, { scheduler });
      const result = resultOf(simulation.run({ until: workload.until ?? Infinity }));
      return { ...result, summary: exported.summary?.(simulation, params) ?? {} };
    });
    expectResultOfAdevs(results[0], workload);
    for (const result of results) expect(result).toEqual(results[0]);
  },
);

test.each([1, 2, 3, 6].flatMap((width) => [1, 2, 9].map((depth) => [width, depth])))(
  'DEVStone %i × %i has its closed-form counts',
  async (width, depth) => {
    const { default: devstone } = await import('../../dist/src/benchmarks/devstone.js');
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
  const { draw } = await import('../../dist/src/benchmarks/lehmer.js');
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
