// A run leaves its inputs alone, and takes them as they are when they are given.
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, Simulation } from 'warpdevs';
import { ParallelSimulation, VirtualCluster } from 'warpdevs/parallel';
import { shelfOf } from '../fixtures/shelf.js';
import { fixture } from '../support/index.js';

const QUIET = { onWarning() {} };
const sell = (simulation, until = 10) => (simulation.run({ until }), simulation.stateOf('Shelf').sold);

describe('a model that changes a parameter', () => {
  test.each([Simulation, VirtualCluster])('runs with one warning, and starts afresh after a reset: %#', (Engine) => {
    const warnings = [];
    const simulation = new Engine(shelfOf([1, 2, 3]), { onWarning: (text) => warnings.push(text) });
    expect([sell(simulation, 1), sell(simulation)]).toEqual([1, 3]);
    simulation.reset();
    expect(sell(simulation)).toBe(3);
    expect(warnings).toEqual([expect.stringContaining('the parameter "stock" of "Shelf"')]);
  });

  test('does not affect the next simulation, even if that has other objects around the value', () => {
    const items = [1, 2, 3];
    expect([1, 2, 3].map(() => sell(new Simulation(shelfOf({ items }), QUIET)))).toEqual([3, 3, 3]);
    expect(sell(new VirtualCluster(shelfOf(items), { ...QUIET, allocator: 'dynamic' }))).toBe(3);
  });

  test.each([
    [() => new Map(), (map) => map.set(map.size, 0).size],
    [() => new Float64Array(3), (numbers) => ++numbers[2]],
    [() => ({ deep: [{ n: 0 }] }), ({ deep }) => ++deep[0].n],
    [() => new Date(0), (date) => date.setTime(date.getTime() + 1)],
  ])('is seen in any sort of value, in init, and in a run that fails: %#', (create, change) => {
    const Kind = atomic({
      name: 'Kind',
      params: { value: null },
      state: { n: 0 },
      init: (s) => void change(s.value),
      timeAdvance: () => 1,
      internal(s) {
        if ((s.n = change(s.value)) > 3) throw new Error('too many');
      },
    });
    const simulation = new Simulation(
      coupled('Root', {}, (root) => void root.add('a', Kind, { value: create() })),
      QUIET,
    );
    expect(() => simulation.run()).toThrow('at time 3: too many');
    simulation.reset();
    expect(() => simulation.run()).toThrow('at time 3: too many');
  });

  test('is put back after any number of single steps', () => {
    const simulation = new Simulation(shelfOf(Array(100).fill(0)), QUIET);
    while (simulation.step());
    simulation.reset();
    expect(sell(simulation, 1000)).toBe(100);
  });

  test('is seen however many legs a run has', () => {
    const late = atomic({
      name: 'Shelf',
      params: { stock: Array(5000).fill(0) },
      state: { sold: 0 },
      timeAdvance: () => 1,
      internal: (s) => void (s.time === 50 && (s.sold = s.stock.splice(0).length)),
    });
    const simulation = new Simulation(late, QUIET);
    simulation.run({ until: 50, stopWhen: () => false });
    expect(sell(new Simulation(late, QUIET), 50)).toBe(5000);
  });

  test('is warned if another simulation puts the value back meanwhile', () => {
    const [model, warnings] = [shelfOf([1, 2, 3]), []];
    const first = new Simulation(model, { onWarning: (text) => warnings.push(text) });
    sell(first, 1);
    expect(sell(new Simulation(model, QUIET))).toBe(3);
    sell(first);
    expect(warnings[1]).toContain('Another simulation has put back the parameter "stock" of "Shelf"');
  });

  test('can gather the results of several simulations in a list that began empty', () => {
    const log = [];
    const Logger = atomic({
      name: 'Logger',
      params: { log },
      timeAdvance: () => 1,
      internal: (s) => void s.log.push(s.time),
    });
    for (const until of [1, 2, 1]) new Simulation(Logger, QUIET).run({ until });
    expect(log).toEqual([1, 1, 2, 1]);
  });

  test('is refused a second run if its parameters are too large to put back', () => {
    const shelves = Array.from({ length: 100_001 }, () => [1]);
    const Shelf = atomic({
      name: 'Shelf',
      params: { shelves },
      init: (s) => s.shelves.forEach((shelf) => shelf.pop()),
    });
    expect(() => new Simulation(Shelf, QUIET).reset()).toThrow('An earlier run has changed the parameter "shelves"');
  });
});

test('what the user changes in a parameter stays, and is no mistake of the model', () => {
  const settings = { gap: 1 };
  const Ticker = atomic({ name: 'Ticker', params: { settings }, timeAdvance: (s) => s.settings.gap });
  const simulation = new Simulation(Ticker, { onWarning: expect.unreachable });
  simulation.step();
  settings.gap = 2;
  simulation.run({ until: 4 });
  simulation.reset();
  expect(simulation.run({ until: 4 }).transitions.internal).toBe(2);

  const stock = [1, 2, 3];
  const shelf = new Simulation(shelfOf(stock), QUIET);
  sell(shelf);
  stock.push(1, 2);
  shelf.reset();
  expect(sell(shelf)).toBe(2);
});

test('a stream that is a parameter is left to itself', async () => {
  const log = new PassThrough();
  const Writer = atomic({
    name: 'Writer',
    params: { log },
    timeAdvance: () => 1,
    internal: (s) => void s.log.write('x'),
  });
  for (const until of [2, 3]) new Simulation(Writer, { onWarning: expect.unreachable }).run({ until });
  expect(await text(log.end())).toBe('xxxxx');
});

test('threads take their arguments as they are at the call, and put a changed parameter back', async () => {
  const [params, warnings] = [{ stock: [1, 2, 3] }, []];
  const options = { params, workers: 2, threads: 1, onWarning: (text) => warnings.push(text) };
  const starting = ParallelSimulation.start(fixture('shelf.ts'), options);
  params.stock.pop();
  const simulation = await starting;
  try {
    const [order, course, calls] = [{ n: 0 }, { until: 0 }, []];
    for (order.n = 1; order.n <= 3; order.n++) {
      course.until = order.n;
      calls.push(
        simulation.inject('Shelf', 'order', order),
        simulation.run(course).then(({ time }) => time),
      );
    }
    expect((await Promise.all(calls)).filter(Boolean)).toEqual([1, 2, 3]);
    expect((await simulation.stateOf('Shelf')).orders).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);

    const changes = { orders: [] };
    const reads = [1, 2].map((n) => {
      changes.orders.push(n);
      simulation.setState('Shelf', changes);
      return simulation.stateOf('Shelf');
    });
    expect((await Promise.all(reads)).map(({ orders }) => orders)).toEqual([[1], [1, 2]]);

    await simulation.reset();
    await simulation.run();
    expect(await simulation.summary()).toEqual({ sold: 3 });
    expect(warnings).toHaveLength(1);
  } finally {
    await simulation.close();
  }
});
