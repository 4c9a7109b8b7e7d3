import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import build from '../fixtures/random-network.js';
import { simulateAbstractly } from '../support/abstract-simulator.js';
import { fixture, FULL, resultOf, runParallel, SCHEDULERS } from '../support/index.js';
import { network } from '../support/networks.js';

const UNTIL = 12;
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

test.each(['lockstep', 'optimistic'])(
  'random hierarchies give the one-core digest on %s workers',
  { timeout: 600_000 },
  async (sync) => {
    await fc.assert(
      fc.asyncProperty(network, scheduler, fc.integer({ min: 2, max: 7 }), async (params, scheduler, workers) => {
        const expected = resultOf(new Simulation(build(params)).run({ until: UNTIL }));
        expect(
          await runParallel(fixture('random-network.ts'), { params, scheduler, workers, sync }, UNTIL),
        ).toMatchObject(expected);
      }),
      { seed: 2, numRuns: FULL ? 200 : 12, endOnFailure: true },
    );
  },
);
