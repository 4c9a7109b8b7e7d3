import type { StopConditions } from '../../core/kernel/observing/events.js';
import type { Definition } from '../../core/modelling/definition.js';
import { VirtualCluster, type ClusterOptions } from '../../parallel.js';
import type { Sync } from '../../parallel/api/report.js';
import { MeasuredCosts, type Links } from '../../parallel/virtual/measured-costs.js';
import { totalTransitions, type Report } from '../../simulation/api/report.js';

const WARM_UP_SECONDS = 0.5;

export interface PredictedRun {
  readonly model: Definition;
  readonly options: ClusterOptions;
  readonly stopWhen: StopConditions | undefined;
  readonly sync: Sync;
  readonly links: Links;
}

/** Real runs of a few workers, up to ascending times. */
export interface CalibrationRuns {
  readonly workers: number;
  readonly runs: readonly { readonly until: number; readonly seconds: number }[];
}

export interface Prediction {
  readonly seconds: number;
  /** Of the run's transitions, those that the virtual cluster got through in time. The rest is taken to go alike. */
  readonly covered: number;
}

type Pair = readonly [virtualSeconds: number, realSeconds: number];

/**
 * Predicts event loops on the virtual cluster. Its code is warm, and shared by all workers, whereas a real worker compiles
 * its own as it goes. So its seconds are turned into real ones by a curve, on which real runs meet their virtual twins.
 */
export class Predictor {
  /** Ascending. */
  readonly curve: readonly Pair[];
  /** Beyond the curve's end. */
  readonly slope: number;
  private readonly until: number;

  /** `early` gives the curve. `warm` gives the slope, and ends with the whole run, of which `expected` is the report. */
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

  predict(workers: number, limitSeconds: number, links?: Links): Prediction {
    const { runUntil, stopwatch } = this.start(workers, links);
    const report = runUntil(this.until, limitSeconds);
    const isWhole = report.stopped !== 'pause';
    if (isWhole && report.digest !== this.expected.digest) {
      throw new Error(`${workers} virtual workers gave another result than one core`);
    }
    const covered = isWhole ? 1 : totalTransitions(report.transitions) / totalTransitions(this.expected.transitions);
    return { seconds: this.toReal(stopwatch.seconds / covered), covered };
  }

  /** A run that noise has made no longer than a shorter one is left out. */
  private compare({ workers, runs }: CalibrationRuns): Pair[] {
    const { runUntil, stopwatch } = this.start(workers);
    const pairs: Pair[] = [[0, 0]];
    for (const { until, seconds } of runs) {
      runUntil(until, Infinity);
      const [virtual, real] = pairs[pairs.length - 1];
      if (stopwatch.seconds > virtual && seconds > real) pairs.push([stopwatch.seconds, seconds]);
    }
    return pairs;
  }

  private toReal(seconds: number): number {
    const { curve } = this;
    const index = curve.findLastIndex(([virtual]) => virtual <= seconds);
    const [from, to] = [curve[Math.max(0, index)], curve.at(index + 1)];
    return from[1] + (seconds - from[0]) * (to === undefined ? this.slope : (to[1] - from[1]) / (to[0] - from[0]));
  }

  private start(
    workers: number,
    links = this.subject.links,
  ): { stopwatch: MeasuredCosts; runUntil: (until: number, limitSeconds: number) => Report } {
    const { model, options, stopWhen, sync } = this.subject;
    const stopwatch = new MeasuredCosts(sync, workers, links);
    // One worker has nobody to hand anything to, and a table may name workers that it lacks.
    const placement = workers === 1 ? { allocator: undefined, relocator: undefined, activityView: undefined } : {};
    const cluster = new VirtualCluster(model, { ...options, ...placement, workers, stopwatch });
    const runUntil = (until: number, limitSeconds: number): Report => {
      stopwatch.deadlineMs = performance.now() + 1000 * limitSeconds;
      const onProgress = (): void => void (stopwatch.endsLeg() && cluster.pause());
      return cluster.run({ until, stopWhen, onProgress });
    };
    return { stopwatch, runUntil };
  }
}
