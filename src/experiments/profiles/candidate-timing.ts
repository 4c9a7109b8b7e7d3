// Times the candidates for one option against each other. Each sample is a run in a fresh process, and the candidates
// take turns, so that a change in the machine's speed affects them all alike. Benchmark.js schedules the samples and
// computes the margins of error. Every run must give the expected digest, so a candidate that changes the result gets
// no time.
import Benchmark from 'benchmark';
import { median } from 'd3-array';
import { messageOf } from '../../core/errors.js';
import { TimeLimitError, type ProcessRunner } from '../timing/process-runner.js';

/** A candidate is dropped if its first two runs both take this many times as long as the baseline's slowest run. */
const SLOWNESS_TO_DROP = 3;
/** A process is killed once it has taken this many times as long as the baseline's slowest, plus `SPARE_SECONDS`. */
const SLOWNESS_TO_KILL = 5;
const SPARE_SECONDS = 3;

/** One choice for an option, and the flags of a run that select it. */
export interface Candidate {
  readonly name: string;
  readonly flags: readonly string[];
}

export interface TimedCandidate extends Candidate {
  /** The seconds that each run spent in its event loop. */
  readonly samples: readonly number[];
  readonly medianSeconds?: number;
  /** The mean of the samples, and its margin of error at 95% confidence. */
  readonly seconds?: number;
  readonly marginSeconds?: number;
  /** Why the candidate cannot be ranked, if it cannot. */
  readonly problem?: string;
}

/** Takes `samples` runs of each candidate. The first candidate is the baseline for the time limits, and must work. */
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
  // The baseline's slowest times so far. They grow if the machine gets busier.
  const baseline = { loopSeconds: 0, processSeconds: 0 };
  const runOnce = (candidate: Candidate): number => {
    const isFirst = candidate === candidates[0];
    const startMs = performance.now();
    const limit =
      isFirst || baseline.processSeconds === 0 ? undefined : SLOWNESS_TO_KILL * baseline.processSeconds + SPARE_SECONDS;
    const { seconds, digest: own } = runner.run(candidate.flags, limit);
    if (own !== digest) throw new Error('it changes the result');
    if (isFirst || baseline.processSeconds === 0) {
      baseline.loopSeconds = Math.max(baseline.loopSeconds, seconds.simulate);
      baseline.processSeconds = Math.max(baseline.processSeconds, (performance.now() - startMs) / 1000);
    }
    // A single slow run may have been disturbed by another process, so a candidate is judged by its fastest run.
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
  // An asynchronous benchmark pauses after each sample, and all the others take their samples in that pause.
  await Promise.all(benchmarks.map((each) => new Promise((resolve) => each.on('complete abort', resolve).run())));
  return candidates.map((candidate, index): TimedCandidate => {
    const { sample, mean, moe } = benchmarks[index].stats;
    const problem = problems.get(candidate);
    if (problem !== undefined) return { ...candidate, samples: [], problem };
    return { ...candidate, samples: sample, medianSeconds: median(sample), seconds: mean, marginSeconds: moe };
  });
}

/**
 * The clock that Benchmark.js reads. It advances only by the time that runs report for their event loops, so starting a
 * process and building its model do not count.
 */
class LoopClock {
  private nanoseconds = 0;

  advance(seconds: number): void {
    this.nanoseconds += Math.round(1e9 * seconds);
  }

  /**
   * Works like `process.hrtime`. Each reading adds a nanosecond, or Benchmark.js's search for the resolution would
   * never end.
   */
  readonly hrtime = ([seconds, nanoseconds] = [0, 0]): [number, number] => {
    const passed = ++this.nanoseconds - 1e9 * seconds - nanoseconds;
    return [Math.floor(passed / 1e9), passed % 1e9];
  };
}
