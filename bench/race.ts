import type { Contender, Timing } from './contenders.js';
import { spreadOf, type Spread } from './statistics.js';
import { nameOf, type Workload } from './workloads.js';

/** In seconds. */
export interface Standing {
  readonly setup: Spread;
  readonly simulate: Spread;
  readonly total: Spread;
}

export interface Race {
  readonly workload: string;
  /** By contender, without those that do not have the workload. */
  readonly standings: Readonly<Record<string, Standing>>;
}

/** Runs the contenders in turn, so that a change in the machine's speed meets them all alike. */
export function race(workload: Workload, contenders: readonly Contender[], rounds: number): Race {
  process.stderr.write(`${nameOf(workload)}\n`);
  const timings = contenders.map((): Timing[] => []);
  for (let round = 0; round < rounds; round++) {
    contenders.forEach((contender, index) => {
      const timing = timings[index].length === round ? contender.run(workload) : undefined;
      if (timing !== undefined) timings[index].push(timing);
    });
  }
  const entries = contenders.flatMap(({ name }, index) =>
    timings[index].length > 0 ? [[name, standingOf(timings[index])] as const] : [],
  );
  return { workload: nameOf(workload), standings: Object.fromEntries(entries) };
}

function standingOf(timings: readonly Timing[]): Standing {
  return {
    setup: spreadOf(timings.map(({ setup }) => setup)),
    simulate: spreadOf(timings.map(({ simulate }) => simulate)),
    total: spreadOf(timings.map(({ setup, simulate }) => setup + simulate)),
  };
}
