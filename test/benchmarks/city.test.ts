import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import city, { params, summary } from '../../dist/src/benchmarks/city/index.js';
import { cli, resultOf, ROOT, runParallel } from '../support/index.js';

const SMALL = { ...params, size: 4, district: 2, segments: 2, cars: 60, rush: 300 };

test.each([
  [{}, false],
  [{ layout: 2, green: 7 }, false],
  [{ braking: 0.5 }, true],
])('with %j, cars are conserved after every step, and all get to an end', (changes, hasCrashes) => {
  const simulation = new Simulation(city({ ...SMALL, cars: 40, ...changes }));
  for (let steps = 0; steps < 1500; steps++) {
    simulation.step();
    const { departed, arrived, enRoute, crashed } = summary(simulation);
    expect(arrived + enRoute + crashed).toBe(departed);
  }
  simulation.run({ until: 3000 });
  const { departed, arrived, enRoute, crashed } = summary(simulation);
  expect([departed, arrived + crashed, enRoute, crashed > 0]).toEqual([40, 40, 0, hasCrashes]);
});

test('no car enters on red, unless it could no longer brake when the light turned', () => {
  const simulation = new Simulation(city({ ...SMALL, cars: 150, rush: 900, green: 11, braking: 3 }));
  const [positions, lights] = [new Map(), new Map()];
  const crossings = { green: 0, red: 0 };
  const event = ({ time, path, state, inputs }) => {
    if (state.car) positions.set(state.car.id, [...(positions.get(state.car.id) ?? []), { ...state, time }]);
    if (state.green === undefined) return;
    if (lights.get(path)?.green !== state.green) lights.set(path, { green: state.green, since: time });
    for (const axis of [0, 1]) {
      for (const { id } of inputs[`car[${axis}]`] ?? []) {
        crossings[axis === state.green ? 'green' : 'red']++;
        if (axis === state.green) continue;
        const { since } = lights.get(path);
        const { car, metresLeft, time: seenAt } = positions.get(id).findLast((seen) => seen.time <= since);
        let needed = car.speed * Math.max(0, car.steadyUntil - since);
        for (let speed = car.speed - 3; speed > 0; speed -= 3) needed += speed;
        expect(needed).toBeGreaterThanOrEqual(metresLeft - car.speed * (since - seenAt) - 1e-9);
        expect(positions.get(id).at(-1).metresLeft).toBeLessThanOrEqual(metresLeft);
      }
    }
  };
  simulation.trace({ event });
  simulation.run({ until: 2000 });
  expect(crossings.red).toBeGreaterThan(10);
  expect(crossings.green).toBeGreaterThan(3 * crossings.red);
});

test("a lone car's travel time is the one worked out on paper", () => {
  // On a ring of four roads, layout 1 has the one home on street_0_0 and the office on avenue_1_0, and lights that stay.
  const lone = { ...params, size: 2, district: 1, segments: 3, cars: 1, green: 1e9, acceleration: 4 };
  const simulation = new Simulation(city(lone));
  let car;
  simulation.observe('*.home_*', { outputs: ['car'] }, ({ value }) => (car = value));
  simulation.run({ until: 5000 });
  expect(car.route).toEqual([1]);
  expect(car.preferredSpeed).toBeCloseTo(10.82);
  // It stands for 0.1 s until it is answered, and covers 4 and 8 m in a second each. Of 4 segments, 388 m are left.
  expect(summary(simulation).meanTravelTime).toBeCloseTo(0.1 + 2 + 388 / car.preferredSpeed, 9);
});

test('it gives one result however it runs, and passes the rollback check', async () => {
  const given = { ...SMALL, braking: 1, work: 3 };
  const simulation = new Simulation(city(given));
  const expected = resultOf(simulation.run({ until: 400 }));
  expect(resultOf(new Simulation(city(given), { checkRollback: true }).run({ until: 400 }))).toEqual(expected);
  const report = new VirtualCluster(city(given), { workers: 4, memoize: true }).run({ until: 400 });
  expect([resultOf(report), report.parallel.rollbacks > 0]).toEqual([expected, true]);
  const file = join(ROOT, 'dist/src/benchmarks/city/index.js');
  for (const sync of ['lockstep', 'optimistic']) {
    expect(await runParallel(file, { workers: 2, sync, params: given }, 400)).toEqual({
      ...expected,
      summary: summary(simulation),
    });
  }
});

test('an odd size is refused', () => {
  expect(cli(['run', 'city', '--param', 'size=5'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must be even'),
  });
});
