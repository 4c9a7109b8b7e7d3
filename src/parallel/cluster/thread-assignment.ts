import type { WorkerInfo } from '../../nats/discovery.js';

/** The worker processes of a run, and the one that has each thread. */
export interface ThreadAssignment {
  readonly machines: readonly WorkerInfo[];
  readonly machineOfThread: readonly number[];
}

/** The cores that each process can give. A run shares cores with other jobs only if none is free anywhere. */
export function coresOf(processes: readonly WorkerInfo[]): number[] {
  const free = processes.map(({ cores, busy }) => Math.max(0, cores - busy));
  return free.some((cores) => cores > 0) ? free : processes.map(({ cores }) => cores);
}

/** Gives each worker a thread, as far as the cores go. Each goes to the machine that has used least of its cores. */
export function assignThreads(processes: readonly WorkerInfo[], workers: number): ThreadAssignment {
  const cores = coresOf(processes);
  const slots = cores.flatMap((count, member) =>
    Array.from({ length: count }, (_, core) => ({ member, used: core / count })),
  );
  const taken = slots
    .sort((one, other) => one.used - other.used || cores[other.member] - cores[one.member])
    .slice(0, workers)
    .map(({ member }) => member)
    .sort((one, other) => one - other);
  const chosen = [...new Set(taken)];
  return {
    machines: chosen.map((member) => processes[member]),
    machineOfThread: taken.map((member) => chosen.indexOf(member)),
  };
}
