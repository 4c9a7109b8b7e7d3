// What `warpdevs speedup` does. It measures the model on one core, and on each number of workers that this machine has
// cores for. It then calibrates a `Predictor`, and predicts the time for every number of workers. The predictions that
// also have a measurement show how far the others can be trusted.
import { availableParallelism } from 'node:os';
import { median } from 'd3-array';
import type { ParallelReport } from '../../parallel/report.js';
import type { Latencies } from '../../parallel/virtual/measured-costs.js';
import type { Sync } from '../../simulation/options/protocols.js';
import type { ProcessRunner, RunReport } from '../timing/process-runner.js';
import { measureLatencies } from './latencies.js';
import { Predictor, type CalibrationRuns, type PredictedRun, type Prediction } from './predictor.js';

/**
 * The shares of the simulated time at which the calibration runs end. They are short because a worker among many does
 * little work, and so spends more of its time in code that is not yet optimised.
 */
const EARLY_SHARES = [1 / 32, 1 / 4];
/** The limit on workers times models. Every virtual worker has tables for all the models. */
const MOST_VIRTUAL_ROWS = 20_000_000;
/**
 * By default, a prediction may take this many times as long as the run on one core, but at least `LEAST_LIMIT_SECONDS`.
 */
const LIMIT_OVER_ONE_CORE = 3;
const LEAST_LIMIT_SECONDS = 5;

/** What to measure and predict. */
export interface SpeedupStudy {
  readonly runner: ProcessRunner;
  /** Makes the calibration runs. Their few workers stand for many, so V8 is set up as if it had no core to spare. */
  readonly calibrationRunner: ProcessRunner;
  readonly workers: readonly number[];
  /** How often each real run is repeated. The median counts. */
  readonly rounds: number;
  /** The time that each prediction may take. */
  readonly limitSeconds?: number;
  readonly until: number;
  readonly models: number;
  readonly sync?: Sync;
  /** The flags for every run on workers. */
  readonly workerFlags: readonly string[];
  /** Further flags, for runs on more than one worker. */
  readonly placementFlags: readonly string[];
  readonly subject: Omit<PredictedRun, 'sync' | 'links'>;
  readonly onPrediction: (workers: number) => void;
}

/** The time of the event loop, and its speedup and efficiency compared with one core without workers. */
export interface Figures {
  readonly seconds: number;
  readonly speedup: number;
  readonly efficiency: number;
}

/** The results for one number of workers. */
export interface SpeedupPoint {
  readonly workers: number;
  readonly measured?: Figures & { readonly samples: readonly number[] };
  readonly predicted?: Figures & Prediction;
  /** The ratio of the predicted speedup to the measured one, minus 1. */
  readonly predictionError?: number;
  /** Why there is no prediction, if there is none. */
  readonly problem?: string;
}

/** The results of a study. Its fields appear in the JSON report. */
export interface Speedup {
  readonly sync: Sync;
  readonly cores: number;
  readonly points: readonly SpeedupPoint[];
  readonly calibration: Latencies & {
    readonly virtualAndRealSeconds: readonly (readonly number[])[];
    readonly slope: number;
  };
}

/** Measures and predicts the speedup for each number of workers. Throws if any run gives another digest than one core. */
export async function studySpeedup(study: SpeedupStudy): Promise<Speedup> {
  const { runner, calibrationRunner, rounds, until } = study;
  const cores = availableParallelism();
  const sync = study.sync ?? defaultProtocolOf(runner);
  const flagsFor = (workers: number): string[] => [
    '--workers',
    String(workers),
    '--sync',
    sync,
    ...study.workerFlags,
    ...(workers > 1 ? study.placementFlags : []),
  ];
  const counts = study.workers.filter((workers) => workers > 1 && workers <= cores);
  const [alone, oneWorker, ...parallel] = alternate(
    [
      () => runner.run([]),
      () => calibrationRunner.run(flagsFor(1)),
      ...counts.map((count) => () => runner.run(flagsFor(count))),
    ],
    rounds,
  );
  const [expected] = alone;
  if ([oneWorker, ...parallel].flat().some(({ digest }) => digest !== expected.digest)) {
    throw new Error('Workers gave another result than one core. Run the model with --check-rollback to find the cause');
  }
  const ends = expected.time > 0 ? EARLY_SHARES.map((share) => share * expected.time) : [];
  const calibrate = (workers: number, untils: readonly number[]): CalibrationRuns => {
    const runs = alternate(
      untils.map((end) => () => calibrationRunner.run([...flagsFor(workers), '--until', String(end)])),
      rounds,
    );
    return { workers, runs: untils.map((end, index) => ({ until: end, seconds: medianOf(runs[index]) })) };
  };
  const early = calibrate(Math.min(2, cores), ends);
  const warm = { workers: 1, runs: [...calibrate(1, ends.slice(-1)).runs, { until, seconds: medianOf(oneWorker) }] };

  const figuresFor = (workers: number, seconds: number): Figures => {
    const speedup = medianOf(alone) / seconds;
    return { seconds, speedup, efficiency: speedup / workers };
  };
  const links = await measureLatencies();
  study.onPrediction(1);
  const predictor = new Predictor({ ...study.subject, sync, links }, early, warm, expected);
  const { limitSeconds = Math.max(LEAST_LIMIT_SECONDS, LIMIT_OVER_ONE_CORE * medianOf(alone)) } = study;
  const points = study.workers.map((workers): SpeedupPoint => {
    const runs = workers === 1 ? alone : parallel[counts.indexOf(workers)];
    const measured = runs && {
      ...figuresFor(workers, medianOf(runs)),
      samples: runs.map(({ seconds }) => seconds.simulate),
    };
    if (workers === 1) return { workers, measured };
    if (workers * study.models > MOST_VIRTUAL_ROWS) {
      return { workers, measured, problem: 'it would take too much memory' };
    }
    study.onPrediction(workers);
    const prediction = predictor.predict(workers, limitSeconds);
    if (!(prediction.seconds > 0 && prediction.seconds < Infinity)) {
      return { workers, measured, problem: 'too little was done in the time' };
    }
    const predicted = { ...prediction, ...figuresFor(workers, prediction.seconds) };
    return { workers, measured, predicted, predictionError: measured && predicted.speedup / measured.speedup - 1 };
  });
  return {
    sync,
    cores,
    points,
    calibration: { ...links, virtualAndRealSeconds: predictor.curve, slope: predictor.slope },
  };
}

/**
 * Calls each function `rounds` times, and returns the reports of each. The functions take turns, so that a change in
 * the machine's speed affects them all alike.
 */
function alternate(kinds: readonly (() => RunReport)[], rounds: number): RunReport[][] {
  const byRound = Array.from({ length: rounds }, () => kinds.map((run) => run()));
  return kinds.map((_, index) => byRound.map((runs) => runs[index]));
}

/** Asks which protocol suits the model, by starting it on two threads. */
function defaultProtocolOf(runner: ProcessRunner): Sync {
  const { parallel } = runner.run(['--workers', '2', '--threads', '2', '--until', '0']) as ParallelReport;
  return parallel.sync;
}

function medianOf(runs: readonly RunReport[]): number {
  return median(runs, ({ seconds }) => seconds.simulate) as number;
}
