import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulation } from 'warpdevs';
import build, { summary } from '../fixtures/conformance.js';
import { resultOf, ROOT } from '../support/index.js';

const folder = join(ROOT, 'test/data/conformance');
export const cases = readdirSync(folder).map((file, index) => ({
  ...JSON.parse(readFileSync(join(folder, file), 'utf8')),
  index,
}));

export function runOnOneCore({ model, expected, until, mode: formalism }, schedulers) {
  const definition = build({ model });
  return schedulers.map((scheduler) => {
    const simulation = new Simulation(definition, { scheduler, formalism });
    return { ...resultOf(simulation.run({ until })), summary: summary(simulation, { expected }) };
  });
}
