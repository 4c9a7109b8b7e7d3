import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import build, { summary } from '../../fixtures/conformance.mjs';
import { resultOf, ROOT, SCHEDULERS } from '../../support/index.js';

const folder = join(ROOT, 'test/data/conformance');
export const cases = readdirSync(folder).map((file, index) => ({
  ...JSON.parse(readFileSync(join(folder, file), 'utf8')),
  index,
}));

export const isSmall = ({ name }) => /^tiny|classic-0[1-5]|parallel-(0|1[0-2])/.test(name);

export function runOnOneCore({ model, expected, until, mode: formalism }, schedulers) {
  const definition = build({ model });
  return schedulers.map((scheduler) => {
    const simulation = new Simulation(definition, { scheduler, formalism });
    return { ...resultOf(simulation.run({ until })), summary: summary(simulation, { expected }) };
  });
}

export function testEverySchedulerOn(chosen) {
  test.each(chosen)('$name has one right result for all schedulers', (given) => {
    const results = runOnOneCore(given, SCHEDULERS);
    expect(results[0].summary).toEqual(given.expected);
    for (const result of results) expect(result).toEqual(results[0]);
  });
}
