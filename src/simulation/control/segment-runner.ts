import { messageOf, ModelError, UsageError } from '../../core/errors.js';
import type { ObservedEvent } from '../../core/kernel/observing/events.js';
import { isPauseStep } from '../../core/kernel/step/zero-time-guard.js';
import { isBefore, type VirtualTime } from '../../core/kernel/virtual-time.js';
import type { Warning } from '../../core/kernel/warnings.js';
import { addCounts } from '../api/report.js';
import type { Checkpoint } from '../checkpoints/format.js';
import type { Observers } from '../observing/observers.js';
import type { SegmentResult } from '../partition/partition.js';
import type { Segment, StopReason } from '../partition/protocol.js';
import type { WorkerPool } from '../partition/worker-pool.js';
import type { Injection, InjectionQueue } from './injection-queue.js';
import { InstantMeter } from './instant-meter.js';
import type { MigrationHook } from './migration-hook.js';
import { wait, type Task } from './task.js';

/** Takes an engine from time 0 onwards in legs, which end where a message from outside comes in. */
export class SegmentRunner {
  /** The clock, which may be later than the latest step. */
  now = 0;
  position: VirtualTime = { time: 0, step: 0 };
  /** Of the engine's present kernels. */
  transitions = 0;
  seconds = 0;
  /** After this, the states are not those of any one step, or a trace has a gap. */
  failure: unknown = undefined;
  isClosed = false;
  private readonly meter = new InstantMeter();
  private firstPause: number | undefined = undefined;

  constructor(
    private readonly engine: WorkerPool,
    private readonly observers: Observers,
    readonly injections: InjectionQueue,
    private readonly warn: (warning: Warning) => void,
  ) {}

  /** The clock, with the steps that were run at it. */
  get present(): VirtualTime {
    return this.position.time === this.now ? this.position : { time: this.now, step: 0 };
  }

  restore(checkpoint: Checkpoint): void {
    this.now = checkpoint.clock;
    this.position = { time: checkpoint.time, step: checkpoint.step };
    this.injections.restore(checkpoint);
  }

  /** Gives `end` only if nothing is left up to `until`. */
  *leg(until: number, oneStep: boolean, sliceMs: number): Task<StopReason> {
    const { injections } = this;
    const time = injections.nextTime();
    const isPostDue = time <= until && time < Infinity;
    if (!isPostDue || time > this.position.time) {
      const end = isPostDue ? justBefore(time) : until;
      const stop = yield* this.fatal(this.runSteps(end, oneStep, sliceMs));
      if (stop !== 'end') return stop;
      // An observer may have injected meanwhile.
      if (injections.nextTime() !== time) return 'paused';
      if (!isPostDue) return 'end';
    }
    return yield* this.deliver(time);
  }

  startKernels(start: 'initialize' | 'inherit'): Task<void> {
    this.meter.forget();
    this.firstPause = undefined;
    return this.vital(() => this.engine.start(start));
  }

  /** The steward's time counts as simulating. */
  *consult(migration: MigrationHook, doneUntil: number): Task<void> {
    const startedMs = performance.now();
    yield* migration.act(this.now, doneUntil, (action) => this.vital(action));
    this.seconds += (performance.now() - startedMs) / 1000;
  }

  private *vital(action: () => unknown): Task<void> {
    try {
      yield* wait(action());
    } catch (error) {
      throw (this.failure = error);
    }
  }

  private *fatal<Result>(task: Task<Result>): Task<Result> {
    try {
      return yield* task;
    } catch (error) {
      this.failure = error;
      if (error instanceof ModelError) this.now = Math.max(this.now, error.time ?? 0);
      throw error;
    }
  }

  /** Without messages from outside. */
  private *runSteps(until: number, oneStep: boolean, sliceMs: number): Task<StopReason> {
    const { engine } = this;
    const firstPause = (this.firstPause ??= yield* wait(engine.first('firstPause')));
    if (isPauseStep(this.position.step, firstPause)) yield* this.measureInstant();
    const order = {
      from: this.position,
      until,
      oneStep,
      isInjecting: false,
      sliceMs,
      firstPause,
      sharesMessageLimit: true,
    };
    const stop = yield* this.follow(order);
    if (stop !== 'crowded') return stop;
    yield* this.checkOutputs(yield* this.nextStepTime(), false);
    const ending = yield* this.follow({ from: this.position, until, oneStep: true, isInjecting: false, sliceMs });
    return oneStep || ending !== 'stepped' ? ending : 'paused';
  }

  /** Throws if the instant is still going on, and has worked like a loop. */
  private *measureInstant(): Task<void> {
    const { engine, position } = this;
    if ((yield* this.nextStepTime()) !== position.time) return;
    const counts = addCounts((yield* wait(engine.all('counts'))).flat());
    if (this.meter.isLoop(position, counts)) yield* this.throwLoop(position.step);
  }

  private *throwLoop(steps?: number): Task<void> {
    const { engine } = this;
    const { time } = this.position;
    yield* wait(engine.first('throwLoop', time, (yield* wait(engine.all('loopEvidence', time))).flat(), steps));
  }

  private *checkOutputs(time: number, isOver: boolean): Task<void> {
    const { engine } = this;
    yield* wait(engine.first('checkOutputs', (yield* wait(engine.all('countOutputs', time))).flat(), isOver));
  }

  private *nextStepTime(): Task<number> {
    return Math.min(...(yield* wait(this.engine.all('nextTime'))));
  }

  private *deliver(time: number): Task<StopReason> {
    const { position: from, injections } = this;
    const position = { time, step: from.time === time ? from.step + 1 : 1 };
    const batch = injections.nextBatch();
    const passages = yield* this.post(batch, position);
    injections.drop(batch.length);
    this.position = position;
    const stop = yield* this.fatal(
      this.follow({ from, until: time, oneStep: true, isInjecting: true, sliceMs: Infinity }, passages),
    );
    return stop === 'condition' ? stop : 'stepped';
  }

  /** One that cannot be delivered is dropped with an error, and the others wait for the next run. */
  private *post(batch: readonly Injection[], position: VirtualTime): Task<ObservedEvent[]> {
    const { engine, injections } = this;
    try {
      return (yield* wait(engine.all('post', batch, position)))[0];
    } catch (error) {
      for (const injection of batch) {
        try {
          yield* wait(engine.first('checkInjection', injection));
        } catch (cause) {
          injections.withdraw(injection);
          throw new UsageError(`${injection.place ?? `At time ${position.time}`}: ${messageOf(cause)}`, { cause });
        }
      }
      throw error;
    }
  }

  private *follow(order: Segment, passages: readonly ObservedEvent[] = []): Task<StopReason> {
    const { observers } = this;
    const startedMs = performance.now();
    const legs = yield* this.advance(order);
    this.transitions = 0;
    for (const { position, transitions, warnings } of legs) {
      warnings.forEach(this.warn);
      if (isBefore(this.position, position)) this.position = position;
      this.transitions += transitions;
    }
    const { stop } = legs.find((leg) => leg.stop === 'condition') ?? legs[0];
    this.now = Math.max(this.now, this.position.time);
    if (!observers.isEmpty) {
      observers.tell([passages]);
      observers.tell(legs.flatMap(({ observedEvents }) => observedEvents));
    }
    this.seconds += (performance.now() - startedMs) / 1000;
    if (stop === 'loop') yield* this.throwLoop();
    if (stop === 'overflow') yield* this.checkOutputs(this.position.time, true);
    return stop;
  }

  /** The steps before a failure may well explain it, so they are traced. */
  private *advance(order: Segment): Task<SegmentResult[]> {
    try {
      return yield* wait(this.engine.advance(order));
    } catch (error) {
      if (this.observers.isEmpty) throw error;
      try {
        const remains = yield* wait(this.engine.all('salvage'));
        const stands = ({ event }: ObservedEvent): boolean =>
          remains.every(({ failedAt }) => failedAt === undefined || isBefore(event, failedAt));
        this.observers.tell(remains.flatMap(({ observedEvents }) => observedEvents.map((list) => list.filter(stands))));
      } catch {
        // The first error says more.
      }
      throw error;
    }
  }
}

/** The greatest double below a positive one. */
function justBefore(time: number): number {
  const double = Float64Array.of(time);
  new BigInt64Array(double.buffer)[0]--;
  return double[0];
}
