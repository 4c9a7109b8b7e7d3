// Predicts how long a model's event loop would take on more workers than this machine has cores.
//
// The model runs on the virtual cluster, under the real protocol, and each piece of work costs its worker the time that
// it really takes here. That yields virtual seconds. They are too few, because the virtual workers share code that V8
// has already optimised, whereas each real worker compiles its own as it goes. So virtual seconds are mapped to real
// ones by a piecewise linear calibration curve. Each point of the curve pairs a real run with the same run on the
// virtual cluster.
//
// The curve is strictly increasing, and a virtual run that finishes must give the digest of the run on one core.
import type { StopConditions } from '../../core/kernel/observing/events.js';
import type { Definition } from '../../core/modelling/definition.js';
import { VirtualCluster, type ClusterOptions } from '../../parallel.js';
import { MeasuredCosts, type Latencies } from '../../parallel/virtual/measured-costs.js';
import { totalTransitions, type Report } from '../../simulation/api/report.js';
import type { Sync } from '../../simulation/options/protocols.js';
import { isForEngine, optionNames, type OptionSpec } from '../../simulation/options/table.js';

const WARM_UP_SECONDS = 0.5;

/** The run whose time is to be predicted. */
export interface PredictedRun {
  readonly model: Definition;
  readonly options: ClusterOptions;
  readonly stopWhen: StopConditions | undefined;
  readonly sync: Sync;
  readonly links: Latencies;
}

/** The times of real runs on a few workers, in ascending order of `until`. */
export interface CalibrationRuns {
  readonly workers: number;
  readonly runs: readonly { readonly until: number; readonly seconds: number }[];
}

export interface Prediction {
  readonly seconds: number;
  /**
   * The share of the run's transitions that the virtual cluster finished within its time limit. The rest is
   * extrapolated.
   */
  readonly covered: number;
}

/** A point of the calibration curve. */
type Pair = readonly [virtualSeconds: number, realSeconds: number];

/** Calibrates itself for one run, and then predicts that run's time for any number of workers. */
export class Predictor {
  /** The points of the calibration curve, in ascending order. */
  readonly curve: readonly Pair[];
  /** The real seconds for each virtual second beyond the last point of the curve. */
  readonly slope: number;
  private readonly until: number;

  /**
   * The `early` runs cover the start of the run, and give the curve. The last two `warm` runs give the slope, and the
   * last of them is the whole run. `expected` is the report of the whole run on one core.
   */
  constructor(
    private readonly subject: PredictedRun,
    early: CalibrationRuns,
    warm: CalibrationRuns,
    private readonly expected: Report,
  ) {
    this.until = warm.runs[warm.runs.length - 1].until;
    this.start(2).runUntil(this.until, WARM_UP_SECONDS);
    const [from, to] = this.compare(warm).slice(-2);
    this.slope = to === undefined ? 1 : (to[1] - from[1]) / (to[0] - from[0]);
    this.curve = this.compare(early);
  }

  /** Predicts the time on this many workers, and spends about `limitSeconds` on it at most. */
  predict(workers: number, limitSeconds: number, links?: Latencies): Prediction {
    const { runUntil, measuredCosts } = this.start(workers, links);
    const report = runUntil(this.until, limitSeconds);
    const isWhole = report.stopped !== 'pause';
    if (isWhole && report.digest !== this.expected.digest) {
      throw new Error(`${workers} virtual workers gave another result than one core`);
    }
    const covered = isWhole ? 1 : totalTransitions(report.transitions) / totalTransitions(this.expected.transitions);
    return { seconds: this.toReal(measuredCosts.seconds / covered), covered };
  }

  /**
   * Repeats real runs on the virtual cluster, and pairs their times. A run is left out if, through noise, it took no
   * longer than a shorter one.
   */
  private compare({ workers, runs }: CalibrationRuns): Pair[] {
    const { runUntil, measuredCosts } = this.start(workers);
    const pairs: Pair[] = [[0, 0]];
    for (const { until, seconds } of runs) {
      runUntil(until, Infinity);
      const [virtual, real] = pairs[pairs.length - 1];
      if (measuredCosts.seconds > virtual && seconds > real) pairs.push([measuredCosts.seconds, seconds]);
    }
    return pairs;
  }

  /** Maps virtual seconds to real seconds along the calibration curve. */
  private toReal(seconds: number): number {
    const { curve } = this;
    const index = curve.findLastIndex(([virtual]) => virtual <= seconds);
    const from = curve[Math.max(0, index)];
    const to = curve.at(index + 1);
    return from[1] + (seconds - from[0]) * (to === undefined ? this.slope : (to[1] - from[1]) / (to[0] - from[0]));
  }

  private start(
    workers: number,
    links = this.subject.links,
  ): { measuredCosts: MeasuredCosts; runUntil: (until: number, limitSeconds: number) => Report } {
    const { model, options, stopWhen, sync } = this.subject;
    const measuredCosts = new MeasuredCosts(sync, workers, links);
    // A single worker needs no placement, and an allocation table may name workers that do not exist then.
    const own = workers === 1 ? withoutPlacement(options) : options;
    const cluster = new VirtualCluster(model, { ...own, workers, measuredCosts });
    const runUntil = (until: number, limitSeconds: number): Report => {
      measuredCosts.deadlineMs = performance.now() + 1000 * limitSeconds;
      const onProgress = (): void => void (measuredCosts.endsSegment() && cluster.pause());
      return cluster.run({ until, stopWhen, onProgress });
    };
    return { measuredCosts, runUntil };
  }
}

/** Whether an option is about which worker has which model. Such an option makes sense only with several workers. */
function isForPlacement(spec: OptionSpec): boolean {
  return isForEngine(spec, 'virtual') && !isForEngine(spec, 'one core') && spec.needs !== 'rollbacks';
}

function withoutPlacement(options: ClusterOptions): ClusterOptions {
  const placement = new Set<string>(optionNames(isForPlacement));
  return Object.fromEntries(Object.entries(options).filter(([name]) => !placement.has(name)));
}
