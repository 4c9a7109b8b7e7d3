import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';
import { pipe, recorder, resultOf, scripted } from '../support/index.js';

const Walker = atomic({
  name: 'Walker',
  state: { rng: field.random(), other: field.random(), sum: 0, gap: 1 },
  timeAdvance: (s) => s.gap,
  internal(s) {
    s.sum += s.rng.normal();
    s.gap = s.other.exponential(1);
  },
});
const walkers = (...names) => coupled('Walkers', {}, (root) => names.forEach((name) => root.add(name, Walker)));

test('a random stream depends on the seed, the path and the field, and on nothing else', () => {
  const walk = (model, seed, path) => {
    const simulation = new Simulation(model, { seed });
    simulation.run({ until: 20 });
    return simulation.stateOf(path);
  };
  const alone = walk(walkers('a'), 1, 'a');
  expect(walk(walkers('x', 'y', 'a'), 1, 'a')).toEqual(alone);
  expect(walk(walkers('a'), undefined, 'a')).toEqual(alone);
  expect(walk(walkers('a'), 2, 'a').sum).not.toBe(alone.sum);
  expect(walk(walkers('b'), 1, 'b').sum).not.toBe(alone.sum);
  expect(
    walk(
      coupled('Root', {}, (root) => root.add('in', walkers('a'))),
      1,
      'in.a',
    ).sum,
  ).not.toBe(alone.sum);
  const { rng, other } = new Simulation(walkers('a')).stateOf('a');
  expect(rng).not.toEqual(other);
});

test('simulations of one model can take turns', () => {
  const model = walkers('a', 'b');
  const simulations = [1, 2, 3].map((seed) => new Simulation(model, { seed }));
  for (let until = 1; until < 30; until++) for (const simulation of simulations) simulation.run({ until });
  simulations.forEach((simulation, index) => {
    expect(resultOf(simulation.run({ until: 30 }))).toEqual(
      resultOf(new Simulation(model, { seed: index + 1 }).run({ until: 30 })),
    );
  });
});

test('a simulation of the same kinds can run inside a transition', () => {
  const build = (depth) =>
    coupled('Nest', {}, (root) => {
      const source = root.add('source', scripted([[1, 10 * depth, 1]], port.number()));
      for (let index = 0; index <= depth; index++)
        root.connect(source.out.out, root.add(`n${index}`, Nester, { depth }).in.in);
    });
  const Nester = atomic({
    name: 'Nester',
    params: { depth: 0 },
    inputs: { in: port.number() },
    state: { total: 0 },
    external(s, inputs) {
      for (const value of inputs.in) {
        const inner = s.depth > 0 ? new Simulation(build(s.depth - 1)) : undefined;
        inner?.run();
        s.total += value + (inner?.stateOf('n0').total ?? 0);
      }
    },
  });
  const simulation = new Simulation(build(2));
  simulation.run();
  expect([...simulation.statesOf(Nester)]).toEqual(Array(3).fill({ total: 21 + 2 * (11 + 2 * 1) }));
});

test('a simulation cannot be run by its own model', () => {
  const simulation = new Simulation(atomic({ name: 'Rogue', timeAdvance: () => 1, internal: () => simulation.run() }));
  expect(() => simulation.run()).toThrow('cannot be run or changed from inside its own models');
});

describe('stateOf', () => {
  test('gives a copy', () => {
    const simulation = new Simulation(pipe(scripted([[1, 'x']]), recorder()));
    simulation.run();
    simulation.stateOf('sink').log[0].push('y');
    expect(simulation.stateOf('sink')).toEqual({ log: [[1, 'x']] });
  });

  test("uses a field's own copy, and refuses only the field that cannot be copied", () => {
    const state = {
      own: field.value(() => () => 1, { copy: () => 'copied' }),
      callback: field.value(() => Math.abs),
      count: 3,
    };
    const simulation = new Simulation(atomic({ name: 'Odd', state }));
    expect(simulation.run().digest).toMatch(/^[0-9a-f]{16}$/);
    expect([simulation.stateOf('Odd').own, simulation.stateOf('Odd').count]).toEqual(['copied', 3]);
    expect(() => simulation.stateOf('Odd').callback).toThrow('field "callback" of "Odd": cannot copy the function abs');
  });

  test('names a wrong path or kind', () => {
    const simulation = new Simulation(coupled('Root', {}, (root) => root.add('group', walkers('walker'))));
    expect(() => simulation.stateOf('group.wlaker')).toThrow('has no component "wlaker". Did you mean "walker"?');
    expect(() => simulation.stateOf('group')).toThrow('is a coupled model');
    expect(() => simulation.stateOf('group.walker', recorder())).toThrow(
      'an instance of "Walker", not of the given "Recorder"',
    );
  });
});

describe('the digest', () => {
  const digestOf = (state, delay = 1) =>
    new Simulation(atomic({ name: 'A', state, timeAdvance: () => delay })).run({ until: 0 }).digest;
  const holding = (value) => digestOf({ value: field.value(() => value) });

  test('tells states and schedules apart', () => {
    const values = [
      0,
      '0',
      0n,
      null,
      undefined,
      [],
      {},
      [0],
      [[0]],
      [[], 0],
      [0, 1],
      [1, 0],
      { a: 0 },
      { b: 0 },
      new Set([0]),
      new Map([[0, 0]]),
      new Date(0),
      new Date(1),
      Uint8Array.of(0),
      Uint8Array.of(1),
    ];
    const digests = [
      ...values.map(holding),
      digestOf({ x: 1 }),
      digestOf({ x: 1 + 2 ** -52 }),
      digestOf({ x: 1 }, 2),
      digestOf({ x: true }),
      digestOf({ x: false }),
    ];
    expect(new Set(digests).size).toBe(digests.length);
  });

  test('does not see whether equal objects are shared', () => {
    const shared = { n: 1 };
    expect(holding([shared, shared])).toBe(holding([{ n: 1 }, { n: 1 }]));
  });
});

test('progress is reported during a long run, which the callback can break off', () => {
  const simulation = new Simulation(walkers('a'));
  const seen = [];
  const onProgress = (progress) => {
    if (seen.push(progress) === 2) throw new Error('enough');
  };
  expect(() => simulation.run({ onProgress })).toThrow('enough');
  expect(seen[1].time).toBeGreaterThan(seen[0].time);
  expect(simulation.run({ until: simulation.time }).transitions.internal).toBe(seen[1].transitions);
});

test.each([
  [{ sede: 1 }, 'no option "sede". Did you mean "seed"?'],
  [{ seed: 1.5 }, 'seed must be a whole number, not 1.5'],
  [{ scheduler: 'heapsat' }, 'Did you mean "heapset"?'],
  [{ scheduler: {} }, 'an object with a start(times) method'],
  [{ resolution: 0 }, 'resolution must be a number > 0'],
  [{ zeroTimeLimit: -1 }, 'zeroTimeLimit must be'],
  [{ copy: 'shallow' }, 'no copy choice "shallow"'],
  [{ formalism: 'dynamic' }, 'formalism must be "parallel" or "classic"'],
])('the options %j are refused', (options, message) => {
  expect(() => new Simulation(Walker, options)).toThrow(message);
});

test('a wrong end time is refused, and nothing is lost', () => {
  const simulation = new Simulation(Walker);
  simulation.run({ until: 5 });
  for (const until of [4, NaN, '9', null])
    expect(() => simulation.run({ until })).toThrow('no earlier than the clock, 5');
  expect(() => simulation.run(9)).toThrow('expected an object of options, not 9');
  expect(simulation.run({ until: 6 }).time).toBe(6);
});
