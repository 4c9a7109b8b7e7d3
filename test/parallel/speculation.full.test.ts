import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { default as phold, params as pholdDefaults } from '../../dist/src/benchmarks/phold.js';
const smallPhold = phold({ ...pholdDefaults, nodes: 64 });

test('more workers than models, on the smallest rings, equal one core', () => {
  const { digest } = new VirtualCluster(smallPhold, { workers: 70, ringBytes: 8 }).run({ until: 2 });
  expect(digest).toBe(new Simulation(smallPhold).run({ until: 2 }).digest);
});
