// Times this machine's links. The file is also the other end, on a thread of its own.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { median } from 'd3-array';
import { Barrier, createBarrier } from '../../../native-free/threads/barrier.js';
import type { Links } from '../../parallel/virtual/measured-costs.js';

const BATCHES = 60;
const MEETINGS = 500;

export async function measureLatencies(): Promise<Links> {
  const memory = createBarrier();
  const barrier = new Barrier(memory, 2);
  const echo = new Worker(new URL(import.meta.url), { workerData: memory });
  const errandsMs: number[] = [];
  const latenciesMs: number[] = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    const askedMs = performance.now();
    echo.postMessage(batch);
    await once(echo, 'message');
    const answeredMs = performance.now();
    meetOften(barrier);
    errandsMs.push(answeredMs - askedMs);
    // A meeting of two takes a word there and a word back.
    latenciesMs.push((performance.now() - answeredMs) / MEETINGS / 2);
  }
  await echo.terminate();
  return { latencyMs: median(latenciesMs) as number, errandMs: median(errandsMs) as number };
}

function meetOften(barrier: Barrier): void {
  for (let meeting = 0; meeting < MEETINGS; meeting++) barrier.wait();
}

if (!isMainThread && workerData instanceof SharedArrayBuffer) {
  const barrier = new Barrier(workerData, 2);
  parentPort?.on('message', (batch) => {
    parentPort?.postMessage(batch);
    meetOften(barrier);
  });
}
