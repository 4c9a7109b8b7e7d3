import type { StopConditions } from '../kernel/watching/events.js';
import type { Definition } from '../model/coupled.js';
import { VirtualCluster, type ClusterOptions } from '../parallel/index.js';
import type { Sync } from '../parallel/report.js';
import { Stopwatch, type Links } from '../parallel/virtual/stopwatch.js';
import { totalTransitions, type Report } from '../simulation/report.js';

const WARM_UP_SECONDS = 0.5;

export interface Subject {
  readonly model: Definition;
  readonly options: ClusterOptions;
  readonly stopWhen: StopConditions | undefined;
  readonly sync: Sync;
  readonly links: Links;
}

/** A run of one real worker, up to some time. */
export interface Gauge {
  readonly until: number;
  readonly seconds: number;
}

export interface Forecast {
  readonly seconds: number;
  /** Of the run's transitions, those that the virtual cluster got through in time. The rest is taken to go alike. */
  readonly covered: number;
}

/**
 * Predicts event loops on the virtual cluster. Its code is warm, and shared by all workers, whereas a real worker compiles
 * its own as it goes. So its seconds are turned into real ones by a curve, on which one real worker meets one virtual.
 */
export class Forecaster {
  /** Pairs of virtual and real seconds, both ascending. */
  readonly curve: [number, number][] = [[0, 0]];

  /** The last of the ascending `gauges` is the whole run, of which `expected` is the report. */
  constructor(
    private readonly subject: Subject,
    private readonly gauges: readonly Gauge[],
    private readonly expected: Report,
  ) {
    this.start(2).runUntil(this.until, WARM_UP_SECONDS);
    const { runUntil, stopwatch } = this.start(1);
    for (const { until, seconds } of gauges) {
      runUntil(until, Infinity);
      const [virtual, real] = this.curve[this.curve.length - 1];
      if (stopwatch.seconds > virtual && seconds > real) this.curve.push([stopwatch.seconds, seconds]);
    }
  }

  private get until(): number {
    return this.gauges[this.gauges.length - 1].until;
  }

  predict(workers: number, limitSeconds: number): Forecast {
    const { runUntil, stopwatch } = this.start(workers);
    const report = runUntil(this.until, limitSeconds);
    const isWhole = report.stopped !== 'pause';
    if (isWhole && report.digest !== this.expected.digest)
      throw new Error(`${workers} virtual workers gave another result than one core`);
    const covered = isWhole ? 1 : totalTransitions(report.transitions) / totalTransitions(this.expected.transitions);
    return { seconds: this.toReal(stopwatch.seconds / covered), covered };
  }

  /** Beyond its end, the curve goes on in proportion. */
  private toReal(seconds: number): number {
    const { curve } = this;
    const next = curve.findIndex(([virtual]) => virtual > seconds);
    const [from, to] = next < 0 ? [curve[0], curve[curve.length - 1]] : [curve[next - 1], curve[next]];
    return from[1] + ((seconds - from[0]) * (to[1] - from[1])) / (to[0] - from[0]);
  }

  private start(workers: number): { stopwatch: Stopwatch; runUntil: (until: number, limitSeconds: number) => Report } {
    const { model, options, stopWhen, sync, links } = this.subject;
    const stopwatch = new Stopwatch(sync, workers, links);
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
