// Prints the bytes allocated per transition in the second half of a workload, when the code has been optimized.
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { Simulation, type Definition, type Report } from 'warpdevs';
import type { Workload } from './workloads.js';

const { model, params, until } = JSON.parse(process.argv[2]) as Workload & { until: number };
const file = `../dist/src/models/${model === 'fire' ? 'fire/index' : model}.js`;
const exported = (await import(file)) as { default: (params: object) => Definition; params: object };
const simulation = new Simulation(exported.default({ ...exported.params, ...params }));
const total = ({ transitions }: Report): number => transitions.internal + transitions.external + transitions.confluent;

const half = simulation.run({ until: until / 2 });
const profiler = new GCProfiler();
profiler.start();
const usedBefore = getHeapStatistics().used_heap_size;
const whole = simulation.run({ until });
const grown = getHeapStatistics().used_heap_size - usedBefore;
const collected = profiler
  .stop()
  .statistics.reduce((sum, { beforeGC, afterGC }) => sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize, 0);
console.log((grown + collected) / (total(whole) - total(half)));
