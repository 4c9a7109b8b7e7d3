import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import city, { params as cityParams } from '../../dist/src/benchmarks/city/index.js';
import fire from '../../dist/src/benchmarks/fire/index.js';
import phold, { params as pholdParams } from '../../dist/src/benchmarks/phold.js';
import ring from '../../dist/src/benchmarks/ring.js';
import works, { params as worksParams } from '../fixtures/works.js';
import { resultOf } from '../support/index.js';

const workersOf = (model, options) => new VirtualCluster(model, options).allocation().map(({ worker }) => worker);
const sizesOf = (workers) => workers.reduce((sizes, worker) => ((sizes[worker] = (sizes[worker] ?? 0) + 1), sizes), []);

function cutOf(model, options) {
  const simulation = new VirtualCluster(model, options);
  const workerOf = new Map(simulation.allocation().map(({ path, worker }) => [path, worker]));
  return simulation
    .structureOf()
    .couplings.filter(({ from, to }) => workerOf.get(from.component) !== workerOf.get(to.component)).length;
}

describe('allocators', () => {
  test.each([
    ['phold, whose far links cross any blocks', phold({ ...pholdParams, nodes: 2000 }), 2, 0.5],
    ['a grid on many workers', fire({ size: 60, spacing: 1000, quantum: 1 }), 16, 0.7],
    ['a grid on two', fire({ size: 60, spacing: 30, quantum: 1 }), 2, 1],
  ])('the default balances %s, and cuts less than blocks or as little', (_, model, workers, share) => {
    const sizes = sizesOf(workersOf(model, { workers }));
    expect(Math.max(...sizes) / Math.min(...sizes)).toBeLessThan(1.07);
    expect(cutOf(model, { workers })).toBeLessThanOrEqual(share * cutOf(model, { workers, allocator: 'blocks' }));
  });

  test('hints are followed, the inner before the outer, and wrap round', () => {
    const Leaf = atomic({ name: 'Leaf' });
    const Pair = coupled('Pair', {}, (pair) => [pair.add('a', Leaf), pair.place(pair.add('b', Leaf), 3)]);
    const model = coupled('Root', {}, (root) => [
      root.place(root.add('x', Pair), 2),
      root.place(root.add('y', Leaf), 1),
    ]);
    expect(workersOf(model, { workers: 3 })).toEqual([2, 0, 1]);
    expect(workersOf(model, { workers: 3, allocator: 'blocks' })).toEqual([0, 1, 2]);
    expect(() => coupled('Root', {}, (root) => root.place(root.add('y', Leaf), -1))).toThrow('cannot place "y"');
  });

  test('what is kept together is one unit, unless a list splits it', () => {
    const model = city({ ...cityParams, size: 4, district: 2, cars: 0 });
    expect(new VirtualCluster(model).allocation().map(({ path }) => path)).toEqual(
      [0, 1, 2, 3].map((index) => `district${index}`),
    );
    const allocator = [
      { path: '', worker: 0 },
      { path: 'district3.light_2_2', worker: 1 },
    ];
    expect(new VirtualCluster(model, { allocator }).allocation().filter(({ worker }) => worker === 1)).toEqual([
      allocator[1],
    ]);
  });

  test('the dynamic one shares out the models that were busy in its trial', () => {
    const model = ring({ nodes: 200, work: 0, lap: Infinity });
    const heavyOn = (allocator) => sizesOf(workersOf(model, { allocator, activity: 'own' }).slice(0, 20));
    expect(heavyOn('blocks')).toEqual([20]);
    expect(Math.min(...heavyOn('dynamic'))).toBeGreaterThanOrEqual(9);
  });

  test("a user's own sees paths and neighbours, and a wrong answer is named", () => {
    const model = ring({ nodes: 4, work: 0, lap: 1 });
    const allocator = (view) => {
      expect([view.pathOf(1), [...view.neighboursOf(1)], view.sizes[1]]).toEqual(['node1', [0, 2], 1]);
      return [1, 0, 0, 1];
    };
    expect(workersOf(model, { allocator })).toEqual([1, 0, 0, 1]);
    expect(() => workersOf(model, { allocator: () => [0, 2, 0, 0] })).toThrow(
      'The allocator failed: it gave "node1" the worker 2',
    );
    expect(() => workersOf(model, { allocator() {} })).toThrow('must return a list of 4 workers');
  });
});

describe('activity', () => {
  test('an own measure compares the state before and after', () => {
    const simulation = new Simulation(ring({ nodes: 20, work: 0, lap: Infinity }), { activity: 'own' });
    simulation.run({ until: 50 });
    const { models, couplings } = simulation.activity();
    expect(models).toEqual(['node0', 'node1'].map((path) => ({ path, activity: simulation.stateOf(path).heavyTicks })));
    expect(couplings[0]).toEqual({
      from: 'node0.out.token',
      to: 'node1.in.token',
      messages: simulation.stateOf('node1').tokens,
    });
  });

  test('by default it is the time in transitions, which changes no result', () => {
    const Sleeper = atomic({
      name: 'Sleeper',
      timeAdvance: () => 1,
      internal: () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2),
    });
    const simulation = new Simulation(Sleeper, { activity: 'time' });
    expect(simulation.run({ until: 10 }).digest).toBe(new Simulation(Sleeper).run({ until: 10 }).digest);
    expect(simulation.activity().models[0].activity).toBeGreaterThan(0.01);
  });

  test('a wrong measure is named, and none is measured unasked', () => {
    const Odd = atomic({ name: 'Odd', timeAdvance: () => 1, activity: () => -1 });
    expect(() => new Simulation(Odd, { activity: 'own' }).run()).toThrow(
      '"Odd" failed in activity at time 1: it returned -1',
    );
    expect(() => new Simulation(Odd).activity()).toThrow('needs the option activity');
  });
});

describe('relocation', () => {
  test('a rule moves a model or a group once its time is done', () => {
    const relocator = [
      { time: 8, path: 'line_0_0.delay', worker: 0 },
      { time: 5, path: 'line_0_0', worker: 1 },
    ];
    const simulation = new VirtualCluster(works(worksParams), { allocator: 'blocks', relocator });
    const at = (until) => [
      simulation.run({ until }).parallel.relocations,
      simulation
        .allocation()
        .slice(0, 3)
        .map(({ worker }) => worker)
        .join(''),
    ];
    expect([4.9, 5, 20].map(at)).toEqual([
      [0, '000'],
      [3, '111'],
      [4, '011'],
    ]);
    simulation.reset();
    expect([1, 6].map(at)).toEqual([
      [0, '000'],
      [3, '111'],
    ]);
  });

  test("a user's own is given the four views", () => {
    const Riser = atomic({ name: 'Riser', timeAdvance: () => 1, activity: (s) => s.time });
    const calls = [];
    const relocator = (view) => void calls.push(view);
    new VirtualCluster(Riser, { relocator, activity: 'own' }).run({ until: 20_000 });
    const [before, now] = calls.slice(-2);
    expect(now.horizon).toBe(now.time - before.time);
    expect([now.last[0], now.future[0]]).toEqual([now.time, now.time + now.horizon]);
    expect(now.tracking[0]).toBe((now.horizon * (before.time + 1 + now.time)) / 2);
    expect(now.prediction[0]).toBeCloseTo(2 * now.tracking[0] - (before.tracking[0] * now.horizon) / before.horizon);
  });

  test('a whole model can change workers at once', () => {
    const model = works(worksParams);
    const relocator = [1, 0, 1].map((worker, index) => ({ time: 3 * index + 1, path: '', worker }));
    const report = new VirtualCluster(model, { relocator }).run({ until: 20 });
    expect(resultOf(report)).toEqual(resultOf(new Simulation(model).run({ until: 20 })));
  });

  test('a state that cannot travel stays where it is, with a warning', () => {
    const Holder = atomic({
      name: 'Holder',
      state: { call: field.value(() => Math.abs) },
      outputs: { out: port() },
      timeAdvance: () => 1,
    });
    const { parallel } = new VirtualCluster(Holder, {
      allocator: () => [0],
      relocator: [{ time: 1, path: '', worker: 1 }],
    }).run({ until: 3 });
    expect(parallel).toMatchObject({
      relocations: 0,
      warning: expect.stringContaining('Cannot save the field "call" of "Holder"'),
    });
  });
});

test('the warning of a relocation that was left out does not outlive a reset', () => {
  const Holder = atomic({ name: 'Holder', state: { held: field.value(() => new WeakMap(), { copy: 'assign' }) } });
  const model = coupled('Root', {}, (root) => ['a', 'b'].forEach((name) => root.add(name, Holder)));
  const cluster = new VirtualCluster(model, { allocator: 'blocks', relocator: [{ time: 2, path: 'a', worker: 1 }] });
  expect(cluster.run({ until: 3 }).parallel.warning).toContain('A relocation was left out');
  cluster.reset();
  expect(cluster.run({ until: 1 }).parallel.warning).toBeUndefined();
});
