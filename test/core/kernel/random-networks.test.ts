import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import build from '../../fixtures/random-network.js';
import { simulateAbstractly } from '../../support/abstract-simulator.js';
import { FULL } from '../../support/index.js';
import { network } from '../../support/networks.js';
import { fitted, oneCore } from '../../support/options.js';

const UNTIL = 12;

test('random hierarchies behave as on the abstract simulator, under any options, and when the run is cut in two', () => {
  let confluents = 0;
  fc.assert(
    fc.property(network, oneCore, fc.nat(2 * UNTIL), (description, options, halves) => {
      const { transitions, messages, states } = simulateAbstractly(description, UNTIL);
      const simulation = new Simulation(build(fitted(description, options)), options);
      simulation.run({ until: halves / 2 });
      expect(simulation.run({ until: UNTIL })).toMatchObject({ transitions, messages });
      expect(states.map(([path]) => [path, simulation.stateOf(path)])).toEqual(states);
      confluents += transitions.confluent;
    }),
    { seed: 1, numRuns: FULL ? 5000 : 300 },
  );
  expect(confluents).toBeGreaterThan(5000);
}, 3_600_000);
