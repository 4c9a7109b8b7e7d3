import { messageOf, ModelError, UsageError } from '../../core/errors.js';
import type { ObservedEvent } from '../../core/kernel/observing/events.js';
import { isPauseStep } from '../../core/kernel/step/zero-time-guard.js';
import { isBefore, type VirtualTime } from '../../core/kernel/virtual-time.js';
import type { Warning } from '../../core/kernel/warnings.js';
import { addCounts } from '../api/report.js';
import type { Checkpoint } from '../../core/checkpoints/format.js';
import type { Observers } from '../observing/observers.js';
import type { SegmentResult } from '../partition/messages.js';
import type { Segment, StopReason } from '../partition/protocol.js';
import type { WorkerPool } from '../partition/worker-pool.js';
import type { Injection, InjectionQueue } from './injection-queue.js';
import { InstantMeter } from '../../core/kernel/checks/instant-meter.js';
import type { MigrationHook } from './migration-hook.js';
import { call, wait, type Task } from './task.js';

/**
 * Keeps the clock of a run, and takes the workers forward one segment at a time. A segment ends before each message
 * from outside, which then gets a segment of its own. Between segments it hands the observed events on, and enforces
 * the limits on zero-time loops and on messages, which count all workers together.
 */
export class SegmentRunner {
  /** The clock, which may be later than the latest step. */
  now = 0;
  latestStep: VirtualTime = { time: 0, step: 0 };
  /** All that the present kernels have made. */
  transitions = 0;
  seconds = 0;
  /** Once this is set, the states are not those of any one step, or a trace has a gap. */
  failure: unknown = undefined;
  isClosed = false;
  private readonly meter = new InstantMeter();
  private firstPause: number | undefined = undefined;

  constructor(
    private readonly pool: WorkerPool,
    private readonly observers: Observers,
    readonly injections: InjectionQueue,
    private readonly warn: (warning: Warning) => void,
  ) {}

  /** The clock, with the number of steps that were run at that time. */
  get present(): VirtualTime {
    return this.latestStep.time === this.now ? this.latestStep : { time: this.now, step: 0 };
  }

  restore(checkpoint: Checkpoint): void {
    this.now = checkpoint.clock;
    this.latestStep = { time: checkpoint.time, step: checkpoint.step };
    this.injections.restore(checkpoint);
  }

  /** Goes some way towards `until`. It returns `end` only if nothing is left up to there. */
  *advance(until: number, oneStep: boolean, sliceMs: number): Task<StopReason> {
    const { injections } = this;
    const time = injections.nextTime();
    const isInjectionDue = time <= until && time < Infinity;
    if (!isInjectionDue || time > this.latestStep.time) {
      const stop = yield* this.fatal(this.runSteps(isInjectionDue ? justBefore(time) : until, oneStep, sliceMs));
      if (stop !== 'end') return stop;
      // An observer may have injected a message meanwhile.
      if (injections.nextTime() !== time) return 'paused';
      if (!isInjectionDue) return 'end';
    }
    return yield* this.runInjections(time);
  }

  startKernels(start: 'initialize' | 'inherit'): Task<unknown> {
    this.meter.forget();
    this.firstPause = undefined;
    return this.fatal(call(() => this.pool.all.start(start)));
  }

  /** The time that it takes counts as simulating. */
  *migrate(migration: MigrationHook, doneUntil: number): Task<void> {
    const startedMs = performance.now();
    yield* migration.afterSegment(this.now, doneUntil, (task) => this.fatal(task));
    this.seconds += (performance.now() - startedMs) / 1000;
  }

  /** Runs a task whose failure leaves the run unfit to go on. */
  private *fatal<Result>(task: Task<Result>): Task<Result> {
    try {
      return yield* task;
    } catch (error) {
      this.failure = error;
      if (error instanceof ModelError) this.now = Math.max(this.now, error.time ?? 0);
      throw error;
    }
  }

  /** Runs a segment without messages from outside. */
  private *runSteps(until: number, oneStep: boolean, sliceMs: number): Task<StopReason> {
    const firstPause = (this.firstPause ??= yield* wait(this.pool.first.firstPause()));
    const from = this.latestStep;
    if (isPauseStep(from.step, firstPause)) yield* this.measureInstant();
    const stop = yield* this.run({
      from,
      until,
      oneStep,
      isInjecting: false,
      sliceMs,
      firstPause,
      sharesMessageLimit: true,
    });
    if (stop !== 'near message limit') return stop;
    // One worker has exceeded its share. If all together are within the limit, that step runs alone, without shares.
    yield* this.checkMessageLimit(yield* this.nextStepTime(), false);
    const next = yield* this.run({ from: this.latestStep, until, oneStep: true, isInjecting: false, sliceMs });
    return oneStep || next !== 'stepped' ? next : 'paused';
  }

  /** Throws if the instant is still going on, and its work so far looks like that of a loop. */
  private *measureInstant(): Task<void> {
    const { latestStep } = this;
    if ((yield* this.nextStepTime()) !== latestStep.time) return;
    const counts = addCounts((yield* wait(this.pool.all.counts())).flat());
    if (this.meter.isLoop(latestStep, counts)) yield* this.throwLoop(latestStep.step);
  }

  private *throwLoop(steps?: number): Task<void> {
    const { time } = this.latestStep;
    yield* wait(this.pool.first.throwLoop(time, (yield* wait(this.pool.all.loopEvidence(time))).flat(), steps));
  }

  private *checkMessageLimit(time: number, isOver: boolean): Task<void> {
    yield* wait(this.pool.first.checkMessageLimit((yield* wait(this.pool.all.countOutputs(time))).flat(), isOver));
  }

  private *nextStepTime(): Task<number> {
    return Math.min(...(yield* wait(this.pool.all.nextTime())));
  }

  /** Runs the one step that delivers all messages from outside at `time`. */
  private *runInjections(time: number): Task<StopReason> {
    const { latestStep: from, injections } = this;
    const step = { time, step: from.time === time ? from.step + 1 : 1 };
    const batch = injections.nextBatch();
    const portEvents = yield* this.inject(batch, step);
    injections.drop(batch.length);
    this.latestStep = step;
    const segment = { from, until: time, oneStep: true, isInjecting: true, sliceMs: Infinity };
    return (yield* this.fatal(this.run(segment, portEvents))) === 'condition' ? 'condition' : 'stepped';
  }

  /** A message that cannot be delivered is dropped with an error, and the others wait for the next run. */
  private *inject(batch: readonly Injection[], step: VirtualTime): Task<ObservedEvent[]> {
    try {
      return (yield* wait(this.pool.all.inject(batch, step)))[0];
    } catch (error) {
      for (const injection of batch) {
        try {
          yield* wait(this.pool.first.checkInjection(injection));
        } catch (cause) {
          this.injections.remove(injection);
          throw new UsageError(`${injection.place ?? `At time ${step.time}`}: ${messageOf(cause)}`, { cause });
        }
      }
      throw error;
    }
  }

  private *run(segment: Segment, portEvents: readonly ObservedEvent[] = []): Task<StopReason> {
    const { observers } = this;
    const startedMs = performance.now();
    let results: SegmentResult[];
    try {
      results = yield* wait(this.pool.all.advance(segment));
    } catch (error) {
      if (!observers.isEmpty) yield* this.traceUpToFailure();
      throw error;
    }
    this.transitions = 0;
    for (const { latestStep, transitions, warnings } of results) {
      warnings.forEach(this.warn);
      if (isBefore(this.latestStep, latestStep)) this.latestStep = latestStep;
      this.transitions += transitions;
    }
    const { stop } = results.find((result) => result.stop === 'condition') ?? results[0];
    this.now = Math.max(this.now, this.latestStep.time);
    if (!observers.isEmpty) {
      observers.notify([portEvents]);
      observers.notify(results.flatMap(({ observedEvents }) => observedEvents));
    }
    this.seconds += (performance.now() - startedMs) / 1000;
    if (stop === 'zero-time loop') yield* this.throwLoop();
    if (stop === 'over message limit') yield* this.checkMessageLimit(this.latestStep.time, true);
    return stop;
  }

  /** The steps before a failure may well explain it. */
  private *traceUpToFailure(): Task<void> {
    try {
      const answers = yield* wait(this.pool.all.eventsBeforeFailure());
      const isEarlier = ({ event }: ObservedEvent): boolean =>
        answers.every(({ failedAt }) => failedAt === undefined || isBefore(event, failedAt));
      this.observers.notify(
        answers.flatMap(({ observedEvents }) => observedEvents.map((list) => list.filter(isEarlier))),
      );
    } catch {
      // The failure itself says more than this error would.
    }
  }
}

/** The greatest double below a positive one. */
function justBefore(time: number): number {
  const double = Float64Array.of(time);
  new BigInt64Array(double.buffer)[0]--;
  return double[0];
}
