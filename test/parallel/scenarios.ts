import { Simulation } from 'warpdevs';
import build, { params as defaults, summary } from '../fixtures/scenarios.js';
import { fixture, resultOf } from '../support/index.js';

export const file = fixture('scenarios.ts');

export function onOneCore(given, until, options) {
  const params = { ...defaults, ...given };
  const simulation = new Simulation(build(params), options);
  return { ...resultOf(simulation.run({ until })), summary: summary(simulation, params) };
}
