import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, Simulation, tracer } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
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
