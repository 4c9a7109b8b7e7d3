// The results of a second implementation of the city, on adevs.
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import city, { summary } from '../../dist/src/benchmarks/city/index.js';
import cases from '../data/expected-city.json';

export function testCities(isChosen) {
  const chosen = cases.filter(({ params }) => isChosen(params.size));
  test.each(chosen)('city %#, of size $params.size with $params.cars cars, matches adevs', (expected) => {
    const simulation = new Simulation(city(expected.params));
    const { transitions, messages } = simulation.run({ until: expected.until });
    expect({ transitions, messages }).toEqual({ transitions: expected.transitions, messages: expected.messages });
    // JSON has null for the mean of no arrivals.
    const mean = expected.summary.meanTravelTime;
    expect(summary(simulation)).toEqual({
      ...expected.summary,
      meanTravelTime: mean === null ? NaN : expect.closeTo(mean, 9),
    });
  });
}
