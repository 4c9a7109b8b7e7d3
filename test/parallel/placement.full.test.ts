import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { atomic, Simulation, tracer } from 'warpdevs';
import works, { params as worksParams } from '../fixtures/works.js';
import { fixture, folderWith, resultOf, startParallel } from '../support/index.js';
import { scatterer } from '../support/networks.js';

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
