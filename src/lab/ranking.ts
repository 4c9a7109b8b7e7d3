import Benchmark from 'benchmark';
import { messageOf } from '../model/errors.js';
import { TimeIsUp, type Runner, type RunReport } from './runner.js';

/** One that takes this many times as long as the first in two runs is not run again, and one that is far slower is cut short. */
const HOPELESS = 3;
const PATIENCE = 5;
const SPARE_SECONDS = 3;

export interface Candidate {
  readonly name: string;
  readonly flags: readonly string[];
}

export interface Standing extends Candidate {
  /** Of each run's event loop. */
  readonly samples: readonly number[];
  readonly seconds?: number;
  /** At 95% confidence. */
  readonly marginSeconds?: number;
  /** Whether the samples cannot tell it from the fastest. */
  readonly tiesWithBest: boolean;
  /** Why it has no rank. */
  readonly problem?: string;
}

/** The first candidate must work. All take turns, and must give the `digest`. Returns the fastest first. */
export async function rank(
  runner: Runner,
  candidates: readonly Candidate[],
  digest: string,
  samples: number,
): Promise<Standing[]> {
  const clock = new LoopClock();
  const Timed = Benchmark.runInContext({ process: { hrtime: clock.hrtime } }) as typeof Benchmark;
  const problems = new Map<Candidate, string>();
  const slow = new Set<Candidate>();
  let first: RunReport['seconds'] | undefined;
  const runOnce = (candidate: Candidate): number => {
    const { seconds, digest: own } = runner.run(
      candidate.flags,
      first && PATIENCE * (first.setup + first.simulate) + SPARE_SECONDS,
    );
    if (own !== digest) throw new Error('it changes the result');
    first ??= seconds;
    // A single slow run may have met another process.
    if (seconds.simulate > HOPELESS * first.simulate + 0.1 && slow.size === slow.add(candidate).size) {
      throw new TimeIsUp(`${(seconds.simulate / first.simulate).toFixed(1)} times`);
    }
    return seconds.simulate;
  };
  const benchmarks = candidates.map((candidate) => {
    const fn = (deferred: Benchmark.Deferred): void => {
      try {
        clock.advance(runOnce(candidate));
      } catch (error) {
        const slowness = `${messageOf(error) || `over ${PATIENCE} times`} as slow as ${candidates[0].name}`;
        problems.set(candidate, error instanceof TimeIsUp ? slowness : messageOf(error));
        benchmark.abort();
      }
      deferred.resolve();
    };
    const benchmark: Benchmark = new Timed({
      fn,
      defer: true,
      async: true,
      minSamples: samples,
      maxTime: -1,
      minTime: 1e-12,
    });
    return benchmark;
  });
  // Each waits a moment after a sample, in which all others take theirs.
  await Promise.all(benchmarks.map((each) => new Promise((resolve) => each.on('complete abort', resolve).run())));
  const ranked = benchmarks.filter((_, index) => !problems.has(candidates[index]));
  const [best] = ranked.sort((one, other) => one.stats.mean - other.stats.mean);
  const standings = candidates.map((candidate, index): Standing => {
    const { sample, mean, moe } = benchmarks[index].stats;
    const problem = problems.get(candidate);
    if (problem !== undefined) return { ...candidate, samples: [], tiesWithBest: false, problem };
    return {
      ...candidate,
      samples: sample,
      seconds: mean,
      marginSeconds: moe,
      tiesWithBest: benchmarks[index].compare(best) >= 0,
    };
  });
  return standings.sort((one, other) => (one.seconds ?? Number.MAX_VALUE) - (other.seconds ?? Number.MAX_VALUE));
}

/** What the benchmarks read. It runs only in event loops, so starting a process and building its model are left out. */
class LoopClock {
  private nanoseconds = 0;

  advance(seconds: number): void {
    this.nanoseconds += Math.round(1e9 * seconds);
  }

  /** As `process.hrtime`. Each reading takes a nanosecond, or finding the resolution would never end. */
  readonly hrtime = ([seconds, nanoseconds] = [0, 0]): [number, number] => {
    const passed = ++this.nanoseconds - 1e9 * seconds - nanoseconds;
    return [Math.floor(passed / 1e9), passed % 1e9];
  };
}
