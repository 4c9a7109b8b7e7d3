import { describe } from 'vitest';
import { fakeClock } from '../support/clock.js';
import { onOneCore, testFeaturesWith } from './feature-table.js';

describe('in real time', () => {
  testFeaturesWith((options) => {
    const simulation = onOneCore(options);
    return Object.assign(simulation, { run: (run) => simulation.realTime({ ...run, clock: fakeClock() }).run() });
  });
});
