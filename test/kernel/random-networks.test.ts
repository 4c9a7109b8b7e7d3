import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import build from '../fixtures/random-network.js';
import { simulateAbstractly } from '../support/abstract-simulator.js';
import { fixture, FULL, resultOf, runParallel, SCHEDULERS } from '../support/index.js';

const UNTIL = 12;
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: 'max' });
const kind = fc.record({
  delays: list(fc.constantFrom(0, 0.5, 1, 1, 2, 'odd', 'odd', null), 1, 4),
  sends: list(fc.nat(3), 1, 3),
  keeps: fc.nat(4),
  ownConfluent: fc.boolean(),
});
const leaf = fc.record({ kind: fc.nat(3), salt: fc.nat(999) });
const node = (depth) =>
  fc.record({
    parts: list(depth === 0 ? leaf : fc.oneof(leaf, node(depth - 1)), depth === 3 ? 2 : 0, 5),
    wires: list(fc.tuple(fc.nat(59), fc.nat(59), fc.nat(5), fc.nat(99)), 2, 14),
  });
const network = fc.record({ kinds: list(kind, 1, 4), root: node(3) });
const scheduler = fc.constantFrom(...SCHEDULERS);

test('random hierarchies behave as on the abstract simulator, also when the run is cut in two', () => {
  let confluents = 0;
  fc.assert(
    fc.property(network, scheduler, fc.nat(2 * UNTIL), (description, scheduler, halves) => {
      const { transitions, messages, states } = simulateAbstractly(description, UNTIL);
      const simulation = new Simulation(build(description), { scheduler });
      simulation.run({ until: halves / 2 });
      expect(simulation.run({ until: UNTIL })).toMatchObject({ transitions, messages });
      expect(states.map(([path]) => [path, simulation.stateOf(path)])).toEqual(states);
      confluents += transitions.confluent;
    }),
    { seed: 1, numRuns: FULL ? 5000 : 300 },
  );
  expect(confluents).toBeGreaterThan(5000);
});

test('random hierarchies give the one-core digest on workers', { timeout: 600_000 }, async () => {
  await fc.assert(
    fc.asyncProperty(network, scheduler, fc.integer({ min: 2, max: 7 }), async (params, scheduler, workers) => {
      const expected = resultOf(new Simulation(build(params)).run({ until: UNTIL }));
      expect(await runParallel(fixture('random-network.ts'), { params, scheduler, workers }, UNTIL)).toMatchObject(
        expected,
      );
    }),
    { seed: 2, numRuns: FULL ? 200 : 20, endOnFailure: true },
  );
});
