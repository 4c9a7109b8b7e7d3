import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import frame from '../fixtures/library-frame.js';
import { fixture, resultOf, runParallel } from '../support/index.js';

test.each([{ sync: 'lockstep' }, { sync: 'optimistic', stateSaving: 'msgpack', memoize: true }])(
  'a frame gives the digest of one core with %o',
  async (options) => {
    const expected = resultOf(new Simulation(frame).run({ until: 300 }));
    expect(await runParallel(fixture('library-frame.ts'), { workers: 3, ...options }, 300)).toMatchObject(expected);
  },
);
