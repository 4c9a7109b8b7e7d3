// Finds out whether other work competes for the processor. Now and then, between runs, as many threads spin as the runs
// need, and the processor time that they get is compared with the time that passes. Unlike the load average, this works
// on every system, and sees a container's quota too. The file is also the code of those threads.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { mean } from 'd3-array';
import { processorMs } from './processor-clock.js';

/** Several of the operating system's time slices. */
const PROBE_MS = 60;
const MS_BETWEEN_PROBES = 1000;
/** One other busy thread on two cores leaves at most three quarters. */
const LEAST_SHARE_WHEN_QUIET = 0.85;

export interface MachineLoad {
  /** That the runs need at once. */
  readonly cores: number;
  /** Of those cores' time, what the probes got on average. */
  readonly availableShare: number;
  readonly isBusy: boolean;
}

/** From the share that each probe got. */
export function judgeLoad(cores: number, shares: readonly number[]): MachineLoad {
  const availableShare = mean(shares, (share) => Math.min(1, share)) ?? 1;
  return { cores, availableShare, isBusy: availableShare < LEAST_SHARE_WHEN_QUIET };
}

export class LoadMonitor {
  private readonly shares: number[] = [];
  private probedMs = -Infinity;
  /** 1 while the threads are to spin. */
  private readonly isProbing = new Int32Array(new SharedArrayBuffer(4));

  private constructor(private readonly cores: number) {}

  /** Its threads sleep between probes, and do not keep the process alive. */
  static async start(cores: number): Promise<LoadMonitor> {
    const monitor = new LoadMonitor(cores);
    const options = { workerData: { isProbing: monitor.isProbing }, execArgv: [] };
    const threads = Array.from({ length: cores - 1 }, () => new Worker(new URL(import.meta.url), options));
    await Promise.all(threads.map((thread) => once(thread, 'message')));
    for (const thread of threads) thread.unref();
    return monitor;
  }

  get load(): MachineLoad {
    return judgeLoad(this.cores, this.shares);
  }

  /** Call it only while no run is going on. */
  probeIfDue(): void {
    const [startMs, usedMs] = [performance.now(), processorMs()];
    if (startMs - this.probedMs < MS_BETWEEN_PROBES) return;
    Atomics.store(this.isProbing, 0, 1);
    Atomics.notify(this.isProbing, 0);
    while (performance.now() < startMs + PROBE_MS);
    Atomics.store(this.isProbing, 0, 0);
    this.probedMs = performance.now();
    this.shares.push((processorMs() - usedMs) / (this.probedMs - startMs) / this.cores);
  }
}

const { isProbing } = (isMainThread ? {} : (workerData ?? {})) as { isProbing?: Int32Array };
if (isProbing !== undefined) {
  parentPort?.postMessage('ready');
  for (;;) if (Atomics.load(isProbing, 0) === 0) Atomics.wait(isProbing, 0, 0);
}
