// Prints the bytes allocated per transition in the second half of a workload, when the code has been optimized.
// The digest that ends every run is measured apart, and taken off.
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { Simulation, type Definition } from 'warpdevs';
import type { Workload } from './workloads.js';

const { model, params, until } = JSON.parse(process.argv[2]) as Workload & { until: number };
if (process.argv[3] === 'tuned') {
  const flags = new URL('../dist/src/cli/v8-tuning.js', import.meta.url).href;
  ((await import(flags)) as typeof import('../dist/src/cli/v8-tuning.js')).tuneForEventLoop();
}
const file = `../dist/src/benchmarks/${model === 'fire' ? 'fire/index' : model}.js`;
const exported = (await import(file)) as { default: (params: object) => Definition; params: object };
const simulation = new Simulation(exported.default({ ...exported.params, ...params }));

function measure(end: number): { bytes: number; transitions: number } {
  const profiler = new GCProfiler();
  profiler.start();
  const usedBefore = getHeapStatistics().used_heap_size;
  const { internal, external, confluent } = simulation.run({ until: end }).transitions;
  let bytes = getHeapStatistics().used_heap_size - usedBefore;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return { bytes, transitions: internal + external + confluent };
}

const firstHalf = measure(until / 2);
const secondHalf = measure(until);
const digestAlone = measure(until);
console.log(Math.max(0, secondHalf.bytes - digestAlone.bytes) / (secondHalf.transitions - firstHalf.transitions));
