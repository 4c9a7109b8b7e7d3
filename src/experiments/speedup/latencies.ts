// Measures the latencies between two threads on this machine, which the virtual cluster cannot time by itself. This
// file is also the entry point of the second thread.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { median } from 'd3-array';
import { Barrier, createBarrier } from '../../../native-free/threads/barrier.js';
import type { Latencies } from '../../parallel/virtual/measured-costs.js';

const BATCHES = 60;
const BARRIER_WAITS = 500;

/**
 * Returns the median latency of a signal through shared memory, and the median round trip of a call by `postMessage`.
 */
export async function measureLatencies(): Promise<Latencies> {
  const memory = createBarrier();
  const barrier = new Barrier(memory, 2);
  const echo = new Worker(new URL(import.meta.url), { workerData: memory });
  const callsMs: number[] = [];
  const latenciesMs: number[] = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    const askedMs = performance.now();
    echo.postMessage(batch);
    await once(echo, 'message');
    const answeredMs = performance.now();
    waitRepeatedly(barrier);
    callsMs.push(answeredMs - askedMs);
    // A barrier for two threads takes one signal in each direction.
    latenciesMs.push((performance.now() - answeredMs) / BARRIER_WAITS / 2);
  }
  await echo.terminate();
  return { latencyMs: median(latenciesMs) as number, errandMs: median(callsMs) as number };
}

function waitRepeatedly(barrier: Barrier): void {
  for (let wait = 0; wait < BARRIER_WAITS; wait++) barrier.wait();
}

if (!isMainThread && workerData instanceof SharedArrayBuffer) {
  const barrier = new Barrier(workerData, 2);
  parentPort?.on('message', (batch) => {
    parentPort?.postMessage(batch);
    waitRepeatedly(barrier);
  });
}
