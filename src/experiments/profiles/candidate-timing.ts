import Benchmark from 'benchmark';
import { median } from 'd3-array';
import { messageOf } from '../../core/errors.js';
import { TimeLimitError, type ProcessRunner } from '../timing/process-runner.js';

/**
 * One that takes this many times as long as the first candidate's slowest run in each of its first two is not run again. One whose process
 * is far slower is cut short.
 */
const SLOWNESS_TO_DROP = 3;
const SLOWNESS_TO_KILL = 5;
const SPARE_SECONDS = 3;

export interface Candidate {
  readonly name: string;
  readonly flags: readonly string[];
}

export interface TimedCandidate extends Candidate {
  /** Of each run's event loop. */
  readonly samples: readonly number[];
  readonly medianSeconds?: number;
  /** The mean, and its margin of error at 95% confidence. */
  readonly seconds?: number;
  readonly marginSeconds?: number;
  /** Why it has no rank. */
  readonly problem?: string;
}

/** The first candidate must work. All take turns, and must give the `digest`. */
export async function timeCandidates(
  runner: Pick<ProcessRunner, 'run'>,
  candidates: readonly Candidate[],
  digest: string,
  samples: number,
): Promise<TimedCandidate[]> {
  const clock = new LoopClock();
  const Timed = Benchmark.runInContext({ process: { hrtime: clock.hrtime } }) as typeof Benchmark;
  const problems = new Map<Candidate, string>();
  const fastestRuns = new Map<Candidate, number>();
  // The first candidate's slowest so far, which follows the machine if that gets busier.
  const baseline = { loopSeconds: 0, processSeconds: 0 };
  const runOnce = (candidate: Candidate): number => {
    const [isFirst, startMs] = [candidate === candidates[0], performance.now()];
    const limit =
      isFirst || baseline.processSeconds === 0 ? undefined : SLOWNESS_TO_KILL * baseline.processSeconds + SPARE_SECONDS;
    const { seconds, digest: own } = runner.run(candidate.flags, limit);
    if (own !== digest) throw new Error('it changes the result');
    if (isFirst || baseline.processSeconds === 0) {
      baseline.loopSeconds = Math.max(baseline.loopSeconds, seconds.simulate);
      baseline.processSeconds = Math.max(baseline.processSeconds, (performance.now() - startMs) / 1000);
    }
    // A single slow run may have met another process, and a quick one shows that the slow ones did.
    const fastest = Math.min(seconds.simulate, fastestRuns.get(candidate) ?? Infinity);
    if (fastestRuns.has(candidate) && fastest > SLOWNESS_TO_DROP * baseline.loopSeconds + 0.1) {
      throw new TimeLimitError(`${(fastest / baseline.loopSeconds).toFixed(1)} times`);
    }
    fastestRuns.set(candidate, fastest);
    return seconds.simulate;
  };
  const benchmarks = candidates.map((candidate) => {
    const fn = (deferred: Benchmark.Deferred): void => {
      try {
        clock.advance(runOnce(candidate));
      } catch (error) {
        const slowness = `${messageOf(error) || `over ${SLOWNESS_TO_KILL} times`} as slow as ${candidates[0].name}`;
        problems.set(candidate, error instanceof TimeLimitError ? slowness : messageOf(error));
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
  return candidates.map((candidate, index): TimedCandidate => {
    const { sample, mean, moe } = benchmarks[index].stats;
    const problem = problems.get(candidate);
    if (problem !== undefined) return { ...candidate, samples: [], problem };
    return { ...candidate, samples: sample, medianSeconds: median(sample), seconds: mean, marginSeconds: moe };
  });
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
