import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import { readCells } from 'warpdevs/cells';
import { VirtualCluster } from 'warpdevs/parallel';
import build, { params } from '../fixtures/cells.js';
import { fixture, FULL, resultOf, startParallel } from '../support/index.js';
import { cluster } from '../support/networks.js';
import { space } from './random-spaces.js';

test('it does the same on any cluster, through moves, changes and checkpoints', { timeout: 3_600_000 }, () => {
  const seen = { rollbacks: 0, relocations: 0 };
  const play = (start, given) => {
    const lines = [];
    const first = start({});
    first.run({ until: 2.2 });
    first.setState(`other.cell_${given.shape.map((size) => size >> 1).join('_')}`, { a: 7 });
    const { parallel } = first.run({ until: 4.2 });
    for (const key in seen) seen[key] += parallel?.[key] ?? 0;
    const second = start({ restore: first.save() });
    second.run({ until: 6.2 });
    second.trace(tracer('jsonl', (line) => lines.push(line)));
    return [resultOf(second.run({ until: 7 })), readCells(second, 'other', 'b'), lines];
  };
  fc.assert(
    fc.property(space, cluster, (given, setup) => {
      const model = build(given);
      const expected = play((options) => new Simulation(model, options), given);
      expect(play((options) => new VirtualCluster(model, { ...setup, ...options }), given)).toEqual(expected);
      if (setup.memoize)
        expect(play((options) => new Simulation(model, { checkRollback: true, ...options }), given)).toEqual(expected);
    }),
    { seed: 4, numRuns: FULL ? 1000 : 60, endOnFailure: true },
  );
  expect(Math.min(seen.rollbacks, seen.relocations)).toBeGreaterThan(20);
});

test.each(['lockstep', 'optimistic'])('on threads in %s, cells move between workers without a trace', async (sync) => {
  const relocator = Array.from({ length: 40 }, (_, at) => ({
    time: at / 3,
    path: at % 9 === 0 ? 'other' : `one.cell_${at % 6}_${at % 7}`,
    worker: at % 3,
  }));
  const there = await startParallel(fixture('cells.ts'), { sync, workers: 3, relocator });
  const report = await there.run({ until: 20 });
  expect([resultOf(report), report.parallel.relocations > 40]).toEqual([
    resultOf(new Simulation(build(params)).run({ until: 20 })),
    true,
  ]);
});
