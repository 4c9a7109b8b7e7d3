import { explainLoss, findLoss } from '../../core/copying/losses.js';
import { messageOf, ModelError, show, UsageError } from '../../core/errors.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import type { Counts } from '../../core/kernel/kernel.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { TimeGrid } from '../../core/kernel/step/time-grid.js';
import { onceByTopic, type Warning } from '../../core/kernel/warnings.js';
import {
  addCounts,
  createReport,
  NO_COUNTS,
  PROGRESS_INTERVAL_MS,
  readUntil,
  type Report,
  type RunRequest,
} from '../api/report.js';
import { Checkpointer, openCheckpoint } from './checkpointer.js';
import { encodeCheckpoint } from '../../core/checkpoints/format.js';
import type { Observation, Selection } from '../observing/observer.js';
import { Observers, type Listener } from '../observing/observers.js';
import { checkNames } from '../options/checks.js';
import type { ControlOptions } from '../options/types.js';
import type { ExternalMessage, SentValue } from '../partition/messages.js';
import type { WorkerPool } from '../partition/worker-pool.js';
import type { Tracer } from '../../core/tracing/tracer.js';
import { InjectionQueue, injectionTime } from './injection-queue.js';
import type { MigrationHook } from './migration-hook.js';
import { SegmentRunner } from './segment-runner.js';
import { wait, type Task } from './task.js';

const NO_CONDITIONS: StopConditions = {};

/**
 * Carries out what the user asks of a simulation, in the same way on every engine. It plays the part of the root
 * coordinator: it runs segments until the end, and between them tests conditions, moves models and saves checkpoints.
 */
export class RunController {
  readonly observers: Observers;
  readonly grid: TimeGrid | undefined;
  readonly warn: (warning: Warning) => void;
  isRunning = false;
  setupSeconds = 0;
  migration: MigrationHook | undefined = undefined;
  private runner: SegmentRunner;
  private readonly checkpointer: Checkpointer | undefined;
  /** The counts of a checkpoint, and of kernels that have been replaced. */
  private earlierCounts: Counts = NO_COUNTS;
  private conditions: StopConditions | string = NO_CONDITIONS;
  isPauseAsked = false;
  /** Stops the `RealTime` that drives this run, if there is one. */
  stopRealTime: (() => void) | undefined = undefined;
  private stopped: Report['stopped'] = undefined;
  /** A run that had met its condition must not go on just because it was resumed. */
  private resumesStopped = false;

  constructor(
    private readonly pool: WorkerPool,
    private readonly options: ControlOptions,
    resolution: number | undefined,
  ) {
    this.grid = resolution === undefined ? undefined : new TimeGrid(resolution);
    this.warn = onceByTopic(options.onWarning);
    this.observers = new Observers(pool);
    this.checkpointer = options.checkpoints && new Checkpointer(options.checkpoints);
    this.runner = this.createRunner();
  }

  get now(): number {
    return this.runner.now;
  }

  get failure(): unknown {
    return this.runner.failure;
  }

  *begin(): Task<void> {
    const { pool, runner, options } = this;
    const checkpoint = yield* openCheckpoint(options, () => wait(pool.first.identity()));
    const saved = checkpoint && { rows: checkpoint.rows, tree: checkpoint.tree };
    yield* wait(pool.all.start(saved ?? 'initialize'));
    if (checkpoint !== undefined) {
      runner.restore(checkpoint);
      this.earlierCounts = checkpoint.counts;
      this.resumesStopped = checkpoint.isStopped && options.restore === undefined;
      this.observers.resume(checkpoint.tracers, runner.present);
    }
    yield* this.observers.addTracers(options.tracers ?? [], runner.present);
  }

  /** Runs as far as the request says. Returns why it stopped early, if it did. */
  *advance(request: RunRequest): Task<Report['stopped']> {
    this.checkNotRunning();
    const { stopWhen = NO_CONDITIONS } = request;
    const until = readUntil(request, this.now, request.isExact === true ? undefined : this.grid);
    yield* this.setConditions(typeof stopWhen === 'function' ? NO_CONDITIONS : stopWhen);
    const staysStopped = this.resumesStopped && (yield* this.isMet(stopWhen));
    this.resumesStopped = false;
    this.stopped = staysStopped ? 'condition' : undefined;
    return (this.stopped ??= yield* this.running(this.runSegments(until, request)));
  }

  *run(request: RunRequest): Task<Report> {
    yield* this.advance(request);
    return yield* this.report();
  }

  *step(): Task<boolean> {
    this.checkNotRunning();
    yield* this.setConditions(NO_CONDITIONS);
    this.stopped = undefined;
    this.resumesStopped = false;
    return (yield* this.running(this.runner.advance(Infinity, true, Infinity))) !== 'end';
  }

  pause(): void {
    this.isPauseAsked = true;
    this.pool.pause();
  }

  *report(): Task<Report> {
    const parts = (yield* wait(this.pool.all.report())).flat();
    const seconds = { setup: this.setupSeconds, simulate: this.runner.seconds };
    const report = createReport(this.now, seconds, [...parts, { counts: this.earlierCounts, digest: [0, 0] }]);
    return this.stopped === undefined ? report : { ...report, stopped: this.stopped };
  }

  *activity(): Task<Activity> {
    return yield* wait(this.pool.first.describeActivity(yield* wait(this.pool.all.activityTotals())));
  }

  *nextTime(): Task<number> {
    return Math.min(this.runner.injections.nextTime(), ...(yield* wait(this.pool.all.nextTime())));
  }

  /** It copies the value at once, since the task may wait for its turn. Without a `time`, it is the clock then. */
  inject(path: string, input: string, value: unknown, time?: number): Task<void> {
    return this.addInjection({ path, input, content: this.pack(value, path) }, time);
  }

  /** It copies the changes at once, like `inject`. */
  setState(path: string, changes: unknown, options: { reschedule?: boolean } = {}): Task<void> {
    return this.changeState(path, this.pack(changes, path), options);
  }

  *trace(tracer: Tracer): Task<Listener> {
    this.checkUsable();
    return (yield* this.observers.addTracers([tracer], this.runner.present))[0];
  }

  *observe(pattern: string, selection: Selection, callback: (observation: Observation) => void): Task<Listener> {
    this.checkUsable();
    return yield* this.observers.addObserver(pattern, selection, callback, this.runner.present);
  }

  /** Makes new kernels that inherit the states, after the partitions have been given other options. */
  *replaceKernels(): Task<void> {
    const counts = yield* this.counts();
    yield* this.runner.startKernels('inherit');
    this.earlierCounts = counts;
  }

  *reset(): Task<void> {
    this.stopRealTime?.();
    this.runner.injections.close();
    this.runner = this.createRunner();
    this.migration?.reset();
    this.earlierCounts = NO_COUNTS;
    this.stopped = undefined;
    this.resumesStopped = false;
    yield* this.runner.startKernels('initialize');
    yield* this.observers.restart(this.runner.present);
  }

  *save(): Task<Uint8Array> {
    this.checkUsable();
    const { pool, runner } = this;
    const states = yield* wait(pool.all.saveStates());
    return encodeCheckpoint({
      identity: yield* wait(pool.first.identity()),
      clock: runner.now,
      ...runner.latestStep,
      isStopped: this.stopped === 'condition' || this.resumesStopped,
      counts: yield* this.counts(),
      ...runner.injections.save(),
      tracers: this.observers.save(),
      rows: states.flatMap(({ rows }) => rows),
      tree: states[0].tree,
    });
  }

  *checkpoint(): Task<void> {
    if (this.checkpointer === undefined) throw new UsageError('checkpoint() needs the option checkpoints');
    yield* this.checkpointer.write(this.save());
  }

  close(): void {
    this.runner.injections.close();
    this.runner.isClosed = true;
    this.observers.close();
  }

  checkUsable(): void {
    const { failure: cause, isClosed } = this.runner;
    if (cause !== undefined) {
      throw new ModelError(`This run has failed and cannot continue: ${messageOf(cause)}`, {}, { cause });
    }
    if (isClosed) throw new Error('The simulation was closed');
  }

  checkResettable(): void {
    if (this.isRunning) throw new ModelError('The simulation is running already');
    this.runner.injections.checkRereadable();
  }

  checkNotRunning(): void {
    this.checkUsable();
    if (this.isRunning) throw new ModelError('The simulation is running already');
  }

  private pack(value: unknown, path: string): SentValue {
    const loss = findLoss(value);
    const text = loss && `The value for ${show(path)} ${explainLoss(loss)}`;
    if (text !== undefined) this.warn({ topic: text, text });
    return this.pool.pack(value);
  }

  private *addInjection(message: ExternalMessage, time: number | undefined): Task<void> {
    this.checkUsable();
    const due = injectionTime(time === undefined ? this.now : time, this.now, this.grid);
    yield* wait(this.pool.first.checkInjection(message));
    this.runner.injections.add({ ...message, time: due });
  }

  private *changeState(path: string, changes: SentValue, options: { reschedule?: boolean }): Task<void> {
    this.checkUsable();
    checkNames('setState()', options, ['reschedule']);
    const reschedules = options.reschedule === true;
    this.observers.notify(yield* wait(this.pool.all.changeState(path, changes, reschedules, this.runner.present)));
  }

  private createRunner(): SegmentRunner {
    const { pool, observers, options, grid, warn } = this;
    return new SegmentRunner(pool, observers, new InjectionQueue(pool, options.interrupts, grid), warn);
  }

  private *isMet(stopWhen: RunRequest['stopWhen']): Task<boolean> {
    if (typeof stopWhen === 'function') return Boolean(yield* wait(stopWhen()));
    return (yield* wait(this.pool.all.meetsCondition(this.runner.latestStep))).includes(true);
  }

  private *counts(): Task<Counts> {
    return addCounts([this.earlierCounts, ...(yield* wait(this.pool.all.counts())).flat()]);
  }

  private *setConditions(conditions: StopConditions | string): Task<void> {
    if (conditions === this.conditions) return;
    yield* wait(this.pool.all.setConditions(conditions));
    this.conditions = conditions;
  }

  private *running<Result>(task: Task<Result>): Task<Result> {
    this.isRunning = true;
    try {
      return yield* task;
    } finally {
      this.isRunning = this.isPauseAsked = false;
      this.observers.flush();
    }
  }

  private *runSegments(until: number, { stopWhen, onProgress, yieldToHost }: RunRequest): Task<Report['stopped']> {
    const { runner, checkpointer, migration } = this;
    const test = typeof stopWhen === 'function' ? stopWhen : undefined;
    for (let yieldedMs = performance.now(); !this.isPauseAsked;) {
      const end = Math.min(until, Math.max(runner.now, migration?.nextTime ?? Infinity));
      const sliceMs = Math.min(checkpointer?.dueInMs ?? Infinity, migration?.dueInMs ?? Infinity);
      const stop = yield* runner.advance(end, test !== undefined, sliceMs);
      if (stop === 'condition' || (stop === 'stepped' && test !== undefined && (yield* wait(test())))) {
        return 'condition';
      }
      if (stop === 'end' && end === until && until < Infinity) runner.now = until;
      if (migration !== undefined) yield* runner.migrate(migration, stop === 'end' ? end : -1);
      if (checkpointer !== undefined && checkpointer.dueInMs <= 0) yield* checkpointer.writeOrWarn(this.save());
      if (stop === 'end' && end === until) return undefined;
      if (performance.now() - yieldedMs < PROGRESS_INTERVAL_MS) continue;
      yieldedMs = performance.now();
      onProgress?.({ time: runner.now, transitions: runner.transitions });
      if (yieldToHost !== undefined) yield* wait(yieldToHost());
      this.checkUsable();
    }
    return 'pause';
  }
}
