import { describe } from 'vitest';
import { fixture, startParallel } from '../support/index.js';
import { testFeaturesWith } from './feature-table.js';

describe.each(['lockstep', 'optimistic'])('on threads in %s', (sync) => {
  testFeaturesWith(async (options) =>
    Object.assign(await startParallel(fixture('works.ts'), { workers: 3, threads: 2, sync, ...options }), {
      conditions: 'stopWhen',
    }),
  );
});
