import { expect, test } from 'vitest';
import { atomic, coupled, field, Simulation } from 'warpdevs';
import { RandomStream } from '../../dist/native-free/random-stream.js';

const COUNT = 100_000;

/** `perModel` draws from each of `models` streams. */
function draws(draw, models, perModel) {
  const values = [];
  const init = (s) => {
    for (let index = 0; index < perModel; index++) values.push(+draw(s.rng));
  };
  const Drawer = atomic({ name: 'Drawer', state: { rng: field.random() }, init });
  new Simulation(
    coupled('Root', {}, (root) => Array.from({ length: models }, (_, index) => root.add(`m${index}`, Drawer))),
  );
  return values;
}

const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;

test.each([
  ['next', [], 0.5, 1 / 12],
  ['uniform', [2, 8], 5, 3],
  ['integer', [1, 6], 3.5, 35 / 12],
  ['bernoulli', [0.2], 0.2, 0.16],
  ['exponential', [3], 3, 9],
  ['normal', [-2, 3], -2, 9],
  ['logNormal', [0, 0.5], Math.exp(0.125), (Math.exp(0.25) - 1) * Math.exp(0.25)],
  ['triangular', [0, 1, 5], 2, 21 / 18],
  ['weibull', [2, 2], Math.sqrt(Math.PI), 4 - Math.PI],
  ['gamma', [3, 2], 6, 12],
  ['gamma', [0.5, 2], 1, 2],
  ['beta', [2, 3], 0.4, 0.04],
  ['geometric', [0.25], 3, 12],
  ['binomial', [10, 0.3], 3, 2.1],
  ['binomial', [100_000, 0.3], 30_000, 21_000],
  ['poisson', [2.5], 2.5, 2.5],
  ['poisson', [40], 40, 40],
  ['poisson', [1e6], 1e6, 1e6],
  ['pick', [[1, 3]], 2, 1],
  ['weighted', [[1, 0, 3, 0]], 1.5, 0.75],
])('%s(%j) has the mean %d and the variance %d', (name, args, mean, variance) => {
  const values = draws((rng) => rng[name](...args), 1, COUNT);
  expect(Math.abs(meanOf(values) - mean)).toBeLessThan(4 * Math.sqrt(variance / COUNT));
  expect(meanOf(values.map((value) => (value - mean) ** 2)) / variance).toBeCloseTo(1, 1);
});

test('the first draws of neighbouring models are distinct, uniform and uncorrelated', () => {
  const values = draws((rng) => rng.next() - 0.5, COUNT, 1);
  expect(new Set(values).size).toBe(COUNT);
  expect(Math.abs(meanOf(values))).toBeLessThan(4 * Math.sqrt(1 / 12 / COUNT));
  expect(Math.abs(meanOf(values.map((value, index) => value * values.at(index - 1))))).toBeLessThan(
    4 / 12 / Math.sqrt(COUNT),
  );
});

test('the generator is xoshiro128**', () => {
  // The algorithm's first six outputs from the state 1, 2, 3, 4. A draw is the top 26 bits of two of them.
  const outputs = [11520, 0, 5927040, 70819200, 2031721883, 1637235492].map((word) => word >>> 6);
  const stream = new RandomStream(Int32Array.of(1, 2, 3, 4));
  for (let index = 0; index < 6; index += 2)
    expect(stream.next()).toBe(outputs[index] / 2 ** 52 + outputs[index + 1] / 2 ** 26);
});

test.each([
  ['uniform', [2, 1]],
  ['integer', [0.5, 2]],
  ['exponential', []],
  ['triangular', [0, 6, 5]],
  ['gamma', [0, 1]],
  ['poisson', [NaN]],
  ['pick', [[]]],
  ['weighted', [[1, -1]]],
])('%s(%j) is refused', (name, args) =>
  expect(() => draws((rng) => rng[name](...args), 1, 1)).toThrow(new RegExp(`${name}\\(.*\\) needs`)),
);
