// Finds out whether other work competes for the processor, which would make timings unreliable. Now and then, between
// runs, a probe spins on as many threads as the runs need, and compares the processor time that they get with the time
// that passes. Unlike the load average, this works on every system, and also notices a container's CPU quota.
//
// This file is also the entry point of the spinning threads.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { mean } from 'd3-array';
import { processorMs } from './processor-clock.js';

/** The length of a probe, which spans several of the operating system's time slices. */
const PROBE_MS = 60;
const MS_BETWEEN_PROBES = 1000;
/** Below this share, the machine counts as busy. One other busy thread on two cores leaves at most three quarters. */
const LEAST_SHARE_WHEN_QUIET = 0.85;

export interface MachineLoad {
  /** The number of cores that the runs need at once. */
  readonly cores: number;
  /** The share of those cores' time that the probes got, on average. */
  readonly availableShare: number;
  readonly isBusy: boolean;
}

/** Sums up the probes. `shares` has the share of processor time that each one got. */
export function judgeLoad(cores: number, shares: readonly number[]): MachineLoad {
  const availableShare = mean(shares, (share) => Math.min(1, share)) ?? 1;
  return { cores, availableShare, isBusy: availableShare < LEAST_SHARE_WHEN_QUIET };
}

/** Runs the probes, and collects their results. */
export class LoadMonitor {
  private readonly shares: number[] = [];
  private probedMs = -Infinity;
  /** A flag shared with the threads, which spin while it is 1. */
  private readonly isProbing = new Int32Array(new SharedArrayBuffer(4));

  private constructor(private readonly cores: number) {}

  /** Starts the threads. They sleep between probes, and do not keep the process alive. */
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

  /** Probes the machine, unless that was done recently. Call it only between runs, or it would compete with them. */
  probeIfDue(): void {
    const startMs = performance.now();
    const usedMs = processorMs();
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
