// Times this machine's links. The file is also the other end, on a thread of its own.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { median } from 'd3-array';
import { Barrier, createBarrier } from '../../../native-free/threads/barrier.js';
import type { Links } from '../../parallel/virtual/measured-costs.js';

const BATCHES = 60;
const BARRIER_WAITS = 500;

export async function measureLatencies(): Promise<Links> {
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
    // A meeting of two takes a word there and a word back.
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
