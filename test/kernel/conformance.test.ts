import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import build, { summary } from '../fixtures/conformance.js';
import { fixture, parallelSetups, resultOf, ROOT, runParallel, SCHEDULERS } from '../support/index.js';

const folder = join(ROOT, 'test/data/conformance');
const cases = readdirSync(folder).map((file, index) => ({
  ...JSON.parse(readFileSync(join(folder, file), 'utf8')),
  index,
}));

test.each(cases)(
  '$name has one right result for all schedulers and workers',
  async ({ model, expected, until, index }) => {
    const params = { model, expected };
    const definition = build(params);
    const results = SCHEDULERS.map((scheduler) => {
      const simulation = new Simulation(definition, { scheduler });
      return { ...resultOf(simulation.run({ until })), summary: summary(simulation, params) };
    });
    for (const setup of parallelSetups(index))
      results.push(await runParallel(fixture('conformance.ts'), { ...setup, params }, until));
    expect(results[0].summary).toEqual(expected);
    for (const result of results) expect(result).toEqual(results[0]);
  },
);
