import type { WorkerInfo } from '../../nats/discovery.js';

/** The worker processes of a run, and by thread, which of them has it. */
export interface Allotment {
  readonly machines: readonly WorkerInfo[];
  readonly machineOfThread: readonly number[];
}

/** By offer. Only if other jobs have taken every core does a run share them. */
export function coresOf(offers: readonly WorkerInfo[]): number[] {
  const free = offers.map(({ cores, busy }) => Math.max(0, cores - busy));
  return free.some((cores) => cores > 0) ? free : offers.map(({ cores }) => cores);
}

/** Deals out a thread for each worker, as far as the cores go: each to the machine that has used least of its share. */
export function allot(offers: readonly WorkerInfo[], workers: number): Allotment {
  const cores = coresOf(offers);
  const seats = cores.flatMap((count, offer) =>
    Array.from({ length: count }, (_, core) => ({ offer, used: core / count })),
  );
  const taken = seats
    .sort((one, other) => one.used - other.used || cores[other.offer] - cores[one.offer])
    .slice(0, workers)
    .map(({ offer }) => offer)
    .sort((one, other) => one - other);
  const chosen = [...new Set(taken)];
  return {
    machines: chosen.map((offer) => offers[offer]),
    machineOfThread: taken.map((offer) => chosen.indexOf(offer)),
  };
}
