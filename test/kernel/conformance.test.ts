import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build, { summary } from '../fixtures/conformance.js';
import {
  fixture,
  FULL,
  optimisticSetups,
  parallelSetups,
  resultOf,
  ROOT,
  runParallel,
  SCHEDULERS,
} from '../support/index.js';

const folder = join(ROOT, 'test/data/conformance');
const cases = readdirSync(folder).map((file, index) => ({
  ...JSON.parse(readFileSync(join(folder, file), 'utf8')),
  index,
}));

// The entries of its one array never change, so a shallow copy is enough.
const SAVINGS = ['deep', 'msgpack', 'shallow'];

test.each(cases)(
  '$name has one right result for all schedulers and workers',
  async ({ model, expected, until, index, mode: formalism }) => {
    const params = { model, expected };
    const definition = build(params);
    const results = SCHEDULERS.map((scheduler) => {
      const simulation = new Simulation(definition, { scheduler, formalism });
      return { ...resultOf(simulation.run({ until })), summary: summary(simulation, params) };
    });
    for (const setup of parallelSetups(index, SAVINGS))
      results.push(await runParallel(fixture('conformance.ts'), { ...setup, params, formalism }, until));
    expect(results[0].summary).toEqual(expected);
    for (const result of results) expect(result).toEqual(results[0]);
  },
);

test('the cases hold on virtual clusters, through rollbacks and memo hits', { timeout: 3_600_000 }, async () => {
  const seen = { rollbacks: 0, memoHits: 0 };
  const chosen = cases.filter(({ name }) => FULL || /^tiny|classic-0[1-3]|parallel-0[1-5]/.test(name));
  for (const { model, expected, until, mode: formalism } of chosen) {
    // The last cluster of each definition stays in memory until the event loop turns.
    await setImmediate();
    const definition = build({ model });
    const oneCore = resultOf(new Simulation(definition, { formalism }).run({ until }));
    optimisticSetups([...SAVINGS, (items) => [...items]]).forEach((setup, clusterSeed) => {
      const cluster = new VirtualCluster(definition, { ...setup, clusterSeed, formalism });
      const report = cluster.run({ until });
      expect([resultOf(report), summary(cluster, { expected })]).toEqual([oneCore, expected]);
      seen.rollbacks += report.parallel.rollbacks;
      seen.memoHits += report.parallel.memoHits;
    });
  }
  expect(Math.min(seen.rollbacks, seen.memoHits)).toBeGreaterThan(1000);
});
