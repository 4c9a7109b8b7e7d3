import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, Simulation, tracer } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import ring from '../../dist/src/benchmarks/ring.js';
import build from '../fixtures/random-network.js';
import works, { params as worksParams } from '../fixtures/works.js';
import { fixture, folderWith, resultOf, startParallel } from '../support/index.js';
import { cluster, network, scatterer } from '../support/networks.js';

describe('activity', () => {
  test('own measures and messages are those of one core, whatever was rolled back or moved', () => {
    let rollbacks = 0;
    fc.assert(
      fc.property(network, cluster, (description, setup) => {
        const model = build(description);
        const [here, there] = [
          new Simulation(model, { activity: 'own' }),
          new VirtualCluster(model, { ...setup, activity: 'own' }),
        ];
        const { messages } = here.run({ until: 12 });
        rollbacks += there.run({ until: 12 }).parallel.rollbacks;
        expect(there.activity()).toEqual(here.activity());
        expect(here.activity().couplings.reduce((sum, coupling) => sum + coupling.messages, 0)).toBe(messages);
      }),
      { seed: 8, numRuns: 60, endOnFailure: true },
    );
    expect(rollbacks).toBeGreaterThan(100);
  });
});

describe('relocation', () => {
  test.each(['tracking', 'prediction', 'last', 'future'])(
    'by %s, the heavy tenth of the ring stays shared out',
    (activityView) => {
      const model = ring({ nodes: 200, work: 0, lap: 2000 });
      const simulation = new VirtualCluster(model, { relocator: 'activity', activity: 'own', activityView });
      const report = simulation.run({ until: 600 });
      expect(resultOf(report)).toEqual(resultOf(new Simulation(model).run({ until: 600 })));
      const heavy = simulation
        .allocation()
        .slice(60, 80)
        .filter(({ worker }) => worker === 0);
      expect(Math.abs(heavy.length - 10)).toBeLessThanOrEqual(5);
    },
  );

  test.each([
    ['is even', () => 1, 0],
    ['is all in one model', (s) => +(s.index === 0), 0],
    ['jumps about', (s) => +(s.index >> 1 === Math.floor(1e4 * Math.abs(Math.sin(Math.floor(s.time / 400)))) % 10), 40],
  ])('it does not thrash if the load %s', (_, activity, mostMoves) => {
    const Node = atomic({ name: 'Node', params: { index: 0 }, timeAdvance: () => 1, activity });
    const model = coupled('Root', {}, (root) =>
      Array.from({ length: 20 }, (_, index) => root.add(`n${index}`, Node, { index })),
    );
    let [reviews, moves] = [0, 0];
    const relocator = ({ balance, tracking }) => {
      const next = balance(tracking);
      [reviews, moves] = [reviews + 1, moves + +(next !== undefined)];
      return next;
    };
    new VirtualCluster(model, { relocator, activity: 'own' }).run({ until: 40_000 });
    expect([reviews > 150, moves <= mostMoves]).toEqual([true, true]);
  });
});

describe.each(['lockstep', 'optimistic'])('on threads in %s', (sync) => {
  test.each(['parallel', 'classic'])(
    'silly placements change neither the result nor the trace of %s DEVS',
    async (formalism) => {
      const folder = folderWith({ 'silly.mjs': `export default (${scatterer})(1);` });
      const paths = [0, 1, 2, 3].flatMap((line) => ['', '.delay', '.counter'].map((part) => `line_${line}_0${part}`));
      const rules = Array.from({ length: 24 }, (_, index) => ({
        time: index * 1.25,
        path: paths[(7 * index) % 12],
        worker: index % 3,
      }));
      const params = { ...worksParams, lines: 4 };
      const traced = (lines) => ({ formalism, tracers: [tracer('jsonl', (line) => lines.push(line))] });
      const [expected, lines] = [[], []];
      const here = new Simulation(works(params), traced(expected));
      const there = await startParallel(fixture('works.ts'), {
        ...traced(lines),
        sync,
        workers: 3,
        params,
        allocator: join(folder, 'silly.mjs'),
        relocator: rules,
      });
      const report = await there.run({ until: 40 });
      expect([resultOf(report), lines]).toEqual([resultOf(here.run({ until: 40 })), expected]);
      expect(report.parallel.relocations).toBeGreaterThan(15);
      expect(report.parallel.perWorker.reduce((sum, { committed }) => sum + committed, 0)).toBe(lines.length - 12);
      const counts = (await there.statesOf(atomic({ name: 'Counter' }))).map(({ gaps }) => gaps);
      expect(counts).toEqual([0, 1, 2, 3].map((line) => here.stateOf(`line_${line}_0.counter`).gaps));
    },
  );

  test('bags keep their order when senders alternate between workers', async () => {
    const allocator = [0, 1, 2, 3, 4, 5].map((index) => ({ path: `n${index}`, worker: (5 * index) % 3 }));
    const simulation = await startParallel(fixture('scenarios.ts'), {
      sync,
      workers: 3,
      params: { nodes: 6 },
      allocator,
    });
    await simulation.run({ until: 1 });
    expect((await simulation.stateOf('n2')).bag).toEqual(
      [0, 1, 3, 4, 5].flatMap((index) => [`n${index} first`, `n${index} second`]),
    );
  });
});
