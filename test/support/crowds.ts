import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build from '../fixtures/crowds.js';
import { fixture, outcomeOf, runParallel } from './index.js';

const APART = { workers: 2, allocator: 'blocks' };

export const onOneCore = (params, until, options) =>
  outcomeOf(() => new Simulation(build(params), options).run({ until }));

export const onVirtualCluster = (params, until, options) =>
  outcomeOf(() => new VirtualCluster(build(params), { ...APART, ...options }).run({ until }));

export async function onThreads(params, until, sync) {
  const [{ value, reason }] = await Promise.allSettled([
    runParallel(fixture('crowds.ts'), { ...APART, threads: 2, sync, params }, until),
  ]);
  return outcomeOf(() => {
    if (reason !== undefined) throw reason;
    return value;
  });
}
