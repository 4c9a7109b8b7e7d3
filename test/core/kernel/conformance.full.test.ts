import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build, { summary } from '../../fixtures/conformance.mjs';
import {
  fixture,
  FULL,
  optimisticSetups,
  parallelSetups,
  resultOf,
  runInSetups,
  SMALL_HISTORY,
} from '../../support/index.js';
import { cases, isSmall, runOnOneCore, testEverySchedulerOn } from './conformance-cases.js';

// The entries of its one array never change, so a shallow copy is enough.
const SAVINGS = ['deep', 'msgpack', 'shallow'];

testEverySchedulerOn(cases.filter((given) => !isSmall(given)));

test.each(cases)('$name has that result on threads', async (given) => {
  const { model, expected, until, index, mode: formalism } = given;
  const [oneCore] = runOnOneCore(given, ['heap']);
  const setups = parallelSetups(index, SAVINGS);
  const options = { params: { model, expected }, formalism };
  expect(await runInSetups(fixture('conformance.mjs'), setups, options, until)).toEqual(setups.map(() => oneCore));
});

test('the cases hold on virtual clusters, through rollbacks and memo hits', { timeout: 3_600_000 }, async () => {
  const seen = { rollbacks: 0, memoHits: 0 };
  const chosen = cases.filter(({ name }) => FULL || /^tiny|classic-0[1-3]|parallel-0[1-5]/.test(name));
  for (const { model, expected, until, mode: formalism } of chosen) {
    // The last cluster of each definition stays in memory until the event loop turns.
    await setImmediate();
    const definition = build({ model });
    const oneCore = resultOf(new Simulation(definition, { formalism }).run({ until }));
    optimisticSetups([...SAVINGS, (items) => [...items]]).forEach((setup, clusterSeed) => {
      const cluster = new VirtualCluster(definition, { ...setup, ...SMALL_HISTORY, clusterSeed, formalism });
      const report = cluster.run({ until });
      expect([resultOf(report), summary(cluster, { expected })]).toEqual([oneCore, expected]);
      seen.rollbacks += report.parallel.rollbacks;
      seen.memoHits += report.parallel.memoHits;
    });
  }
  expect(Math.min(seen.rollbacks, seen.memoHits)).toBeGreaterThan(1000);
});
