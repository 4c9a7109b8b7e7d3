import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { drawn, interpreted, randomCase } from './random-diagrams.js';
import { simulate } from '../support.js';

test.each(['parallel', 'classic'])(
  'random diagrams do what an interpreter of the rules does, in %s DEVS',
  (formalism) => {
    const history = (simulation) =>
      Array.from({ length: 25 }, (_, until) => [simulation.run({ until }).digest, simulation.stateOf('x')]);
    const property = fc.property(randomCase, (given) => {
      const { top, subject } = drawn(given);
      expect(history(simulate(top, { subject }, { formalism }))).toEqual(
        history(new Simulation(interpreted(given), { formalism })),
      );
    });
    fc.assert(property, { seed: 8, numRuns: 150 });
  },
);
